using System.Net;
using Hil.Core.Input;
using static System.FormattableString;

namespace Hil.Host.Service;

/// <summary>Who may reach the service, and what it does unasked.</summary>
/// <param name="AllowedHosts">
/// Names by which clients may call it, beside localhost, an IP address and this computer's name.
/// </param>
internal sealed record ServiceOptions(
    IPEndPoint Address,
    string? Token,
    IReadOnlyList<string> AllowedHosts,
    TimeSpan? CheckEvery
)
{
    public const int DefaultPort = 8470;
    public const int ShortestToken = 16;
    public const int MaxBodyBytes = 1 << 20;
    public const int MaxUploadBytes = 64 << 20;

    public bool IsLoopback => IPAddress.IsLoopback(Address.Address);

    public void Validate()
    {
        if (Token is null && !IsLoopback)
        {
            throw new InputException(
                $"{Address} can be reached from other computers, and the service can switch RF on; "
                    + "give a token in HIL_TOKEN or --token-file, or listen on 127.0.0.1."
            );
        }

        static bool IsVisibleAscii(char character) => character is > ' ' and <= '~';
        if (Token is not null && (Token.Length < ShortestToken || !Token.All(IsVisibleAscii)))
        {
            throw new InputException(
                Invariant($"The token has {Token.Length} characters; ")
                    + Invariant($"it must have at least {ShortestToken}, all visible ASCII.")
            );
        }
    }
}
