using System.IO.Hashing;
using System.Text;
using Hil.Core.Surfaces;
using Hil.SimulatedDevices.Controllers;
using static System.FormattableString;

namespace Hil.Drivers.Tests.Rigs;

/// <summary>
/// A board of 256 elements that takes 32 raw bytes and answers 0x06. It shares no code with the profiles.
/// </summary>
internal sealed class RawProtocol : IBoardProtocol
{
    public const string Profile = "frame = '{levels}'\nencoding = 'bytes'\nacknowledgement = '\\x06'\nstartup = 0\n";

    public int ElementCount => 256;

    public byte[] Greeting { get; init; } = [];

    public BoardResponse? Respond(ReadOnlySpan<byte> received, Pattern held) =>
        received.Length < 32
            ? null
            : new BoardResponse(32, new ControllerBoard(16, 16, 2).Unpack(received[..32]), [0x06]);
}

/// <summary>
/// A board of 256 elements whose lines have a CRC, and which reads back. It shares no code with the profiles.
/// </summary>
internal sealed class CheckedLineProtocol : IBoardProtocol
{
    public const string Profile = """
        frame = '{levels}{checksum}\n'
        encoding = "hex"
        checksum = "crc32"
        acknowledgement = 'OK\n'
        refusal = 'NO\n'
        read_back = '?\n'
        read_back_reply = '={levels}{checksum}\n'
        startup = 0

        """;

    private static readonly ControllerBoard Board = new(16, 16, 2);

    public int ElementCount => 256;

    public byte[] Greeting => [];

    public BoardResponse? Respond(ReadOnlySpan<byte> received, Pattern held)
    {
        var length = received.IndexOf((byte)'\n') + 1;
        if (length == 0)
        {
            return null;
        }

        var line = Encoding.Latin1.GetString(received[..length]);
        if (line == "?\n")
        {
            return new BoardResponse(
                length,
                null,
                Encoding.Latin1.GetBytes(Sealed("=" + Convert.ToHexString(Board.Pack(held))))
            );
        }

        return length > 64 && line == Sealed(line[..64])
            ? new BoardResponse(length, Board.Unpack(Convert.FromHexString(line[..64])), "OK\n"u8.ToArray())
            : new BoardResponse(length, null, "NO\n"u8.ToArray());
    }

    private static string Sealed(string text) =>
        Invariant($"{text}{Crc32.HashToUInt32(Encoding.Latin1.GetBytes(text)):X8}\n");
}
