using Hil.Core.Surfaces;
using Hil.Drivers.Connections;

namespace Hil.Drivers.Controllers;

/// <summary>
/// The driver for the OpenSourceRIS board, which has 16 by 16 elements of one bit. Its protocol has no checksum, so
/// every pattern is read back, and only its start-up banner tells of a reset.
/// </summary>
internal sealed class OpenSourceRis(Connection connection) : Device(connection), ISurfaceController
{
    public const string DriverName = "open-source-ris";
    private const string SerialPrefix = "#SerNo:";
    private const string PatternPrefix = "#0X";
    private const string Banner = "#READY!";

    private static readonly PatternPacking Packing = new(elements: 256, levels: 2);

    private volatile Pattern? _pattern;
    private bool _hasKeptLinkSinceLatch;

    public ControllerCapabilities Capabilities { get; private set; } = new(16, 16, 2);

    public static Task<OpenSourceRis> OpenAsync(DeviceOptions options, CancellationToken cancellationToken) =>
        OpenAsync(
            options with
            {
                NeedsRts = true,
            },
            new Handshake(IdentifyAsync, IsBoard: true, TimeSpan.FromSeconds(1)),
            connection => Task.FromResult(new OpenSourceRis(connection)),
            cancellationToken
        );

    public async Task ApplyAsync(Pattern pattern, CancellationToken cancellationToken)
    {
        Capabilities.Check(Name, pattern);
        _pattern = null;
        await Connection
            .RunAsync(
                new Operation("applying a pattern"),
                async (wire, token) =>
                {
                    await LatchAsync(wire, pattern, token).ConfigureAwait(false);
                    _pattern = pattern;
                    _hasKeptLinkSinceLatch = true;
                },
                cancellationToken
            )
            .ConfigureAwait(false);
        await Timing.PauseAsync(Capabilities.Settling, Options.Clock, cancellationToken).ConfigureAwait(false);
    }

    public Task<Pattern> ReadBackAsync(CancellationToken cancellationToken) =>
        Connection.RunAsync(
            new Operation("reading the pattern back"),
            async (wire, token) =>
            {
                // Anything unexpected is believed only when it is said twice.
                var pattern = await ReadAsync(wire, token).ConfigureAwait(false);
                if (!pattern.Equals(_pattern) && !pattern.Equals(await ReadAsync(wire, token).ConfigureAwait(false)))
                {
                    throw new InvalidDataException("the pattern read back is damaged");
                }

                return pattern;
            },
            cancellationToken
        );

    public async Task<bool> ConfirmAsync(CancellationToken cancellationToken) =>
        (await ReadBackAsync(cancellationToken).ConfigureAwait(false)).Equals(_pattern) && _hasKeptLinkSinceLatch;

    public Task SetSettlingAsync(TimeSpan settling, CancellationToken cancellationToken)
    {
        Capabilities = Capabilities with { Settling = ControllerSetup.CheckedSettling(Name, settling) };
        return Task.CompletedTask;
    }

    public override Task MakeSafeAsync(CancellationToken cancellationToken) =>
        ApplyAsync(Pattern.Uniform(Capabilities.ElementCount, 0), cancellationToken);

    protected override Task PrepareToCloseAsync(CancellationToken cancellationToken) =>
        Options.Watchdog > TimeSpan.Zero ? MakeSafeAsync(cancellationToken) : Task.CompletedTask;

    protected override Task PingAsync(Wire wire, CancellationToken cancellationToken) =>
        AskAsync(wire, "?Vext", line => line.EndsWith(" V", StringComparison.Ordinal), cancellationToken);

    protected override Task RestoreAsync(Wire wire, CancellationToken cancellationToken)
    {
        _hasKeptLinkSinceLatch = false;
        return _pattern is { } pattern ? LatchAsync(wire, pattern, cancellationToken) : Task.CompletedTask;
    }

    private static async Task<DeviceIdentity> IdentifyAsync(Wire wire, CancellationToken cancellationToken)
    {
        var serial = await wire.RepeatUntilAnsweredAsync(
                "\n?SerialNo\n"u8.ToArray(),
                line =>
                    line.StartsWith(SerialPrefix, StringComparison.Ordinal) ? line[SerialPrefix.Length..].Trim() : null,
                cancellationToken
            )
            .ConfigureAwait(false);
        return new DeviceIdentity("OpenSourceRIS", "16x16", serial, "");
    }

    private static async Task LatchAsync(Wire wire, Pattern pattern, CancellationToken cancellationToken)
    {
        var command = "!0x" + Convert.ToHexString(Packing.Pack([pattern]));
        await AskAsync(wire, command, line => line == "#OK", cancellationToken).ConfigureAwait(false);
        if (!pattern.Equals(await ReadAsync(wire, cancellationToken).ConfigureAwait(false)))
        {
            throw new InvalidDataException("it holds another pattern than was sent");
        }
    }

    private static async Task<Pattern> ReadAsync(Wire wire, CancellationToken cancellationToken)
    {
        var reply = await AskAsync(
                wire,
                "?Pattern",
                line => line.StartsWith(PatternPrefix, StringComparison.OrdinalIgnoreCase),
                cancellationToken
            )
            .ConfigureAwait(false);
        var digits = reply[PatternPrefix.Length..];
        if (digits.Length != 2 * Packing.PatternBytes || !digits.All(char.IsAsciiHexDigit))
        {
            throw new InvalidDataException("the pattern read back is damaged");
        }

        return Packing.Unpack(Convert.FromHexString(digits));
    }

    private static async Task<string> AskAsync(
        Wire wire,
        string command,
        Func<string, bool> isReply,
        CancellationToken cancellationToken
    )
    {
        string? IfReply(string line)
        {
            if (line == Banner)
            {
                throw new InvalidDataException("it keeps restarting");
            }

            return isReply(line) ? line : null;
        }

        await wire.WriteLineAsync(command, cancellationToken).ConfigureAwait(false);
        return await wire.ReadUntilAsync(IfReply, cancellationToken).ConfigureAwait(false);
    }
}
