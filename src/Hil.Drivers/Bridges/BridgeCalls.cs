using System.Text.Json;
using Hil.Core.Input;
using Hil.Drivers.Connections;

namespace Hil.Drivers.Bridges;

/// <summary>
/// The bridge's protocol. A request is a line of JSON with a call and its arguments, and the reply is a line with a
/// result or an error.
/// </summary>
internal static class BridgeCalls
{
    /// <summary>Two channels of the longest capture, in Base64.</summary>
    private const int LongestReply = 96 << 20;

    private static readonly JsonSerializerOptions Json = new()
    {
        PropertyNamingPolicy = JsonNamingPolicy.SnakeCaseLower,
    };

    /// <summary>Calls a function whose result does not matter.</summary>
    public static Task CallAsync(this Wire wire, string call, object? arguments, CancellationToken cancellationToken) =>
        wire.CallAsync<object?>(call, arguments, cancellationToken);

    /// <exception cref="DeviceException">The function failed.</exception>
    public static Task<T> CallAsync<T>(
        this Wire wire,
        string call,
        object? arguments,
        CancellationToken cancellationToken
    ) => wire.ExchangeAsync<T>(new { call, arguments = arguments ?? new { } }, cancellationToken);

    public static async Task<T> ExchangeAsync<T>(this Wire wire, object request, CancellationToken cancellationToken)
    {
        await wire.WriteLineAsync(JsonSerializer.Serialize(request, Json), cancellationToken).ConfigureAwait(false);
        var line = await wire.ReadLineAsync(cancellationToken, LongestReply).ConfigureAwait(false);
        var reply = Parse<T>(line);
        if (reply.Error is { } error)
        {
            throw new DeviceException(wire.Options.Name, $"its bridge reports: {UserText.OneLine(error)}.");
        }

        return reply.Result;
    }

    private static Reply<T> Parse<T>(string line)
    {
        try
        {
            return JsonSerializer.Deserialize<Reply<T>>(line, Json) ?? throw new JsonException();
        }
        catch (JsonException)
        {
            throw new InvalidDataException($"it sent {UserText.Quote(line)}, which is no reply of a bridge");
        }
    }

    private sealed record Reply<T>(T Result, string? Error);
}
