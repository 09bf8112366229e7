using Hil.Core.Surfaces;
using Hil.Drivers.Connections;

namespace Hil.Drivers.Controllers;

/// <summary>
/// The OpenSourceRIS board. Its protocol has no checksum, so every pattern is read back; only the banner tells of a
/// reset.
/// </summary>
internal sealed class OpenSourceRis(Connection connection) : Device(connection), ISurfaceController
{
    public const string DriverName = "open-source-ris";
    private static readonly PatternPacking Packing = new(256, 2);

    private volatile Pattern? _pattern;
    private bool _undisturbed;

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
                    _undisturbed = true;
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
        (await ReadBackAsync(cancellationToken).ConfigureAwait(false)).Equals(_pattern) && _undisturbed;

    public Task SetSettlingAsync(TimeSpan settling, CancellationToken cancellationToken)
    {
        Capabilities = Capabilities with { Settling = ControllerSetup.CheckedSettling(Name, settling) };
        return Task.CompletedTask;
    }

    public override Task MakeSafeAsync(CancellationToken cancellationToken) =>
        ApplyAsync(Pattern.Uniform(Capabilities.ElementCount, 0), cancellationToken);

    protected override Task LeaveAsync(CancellationToken cancellationToken) =>
        Options.Watchdog > TimeSpan.Zero ? MakeSafeAsync(cancellationToken) : Task.CompletedTask;

    protected override Task PingAsync(Wire wire, CancellationToken cancellationToken) =>
        AskAsync(wire, "?Vext", line => line.EndsWith(" V", StringComparison.Ordinal), cancellationToken);

    protected override Task RestoreAsync(Wire wire, CancellationToken cancellationToken)
    {
        _undisturbed = false;
        return _pattern is { } pattern ? LatchAsync(wire, pattern, cancellationToken) : Task.CompletedTask;
    }

    private static async Task<DeviceIdentity> IdentifyAsync(Wire wire, CancellationToken cancellationToken)
    {
        var serial = await wire.RepeatUntilAnsweredAsync(
                "\n?SerialNo\n"u8.ToArray(),
                line => line.StartsWith("#SerNo:", StringComparison.Ordinal) ? line[7..].Trim() : null,
                cancellationToken
            )
            .ConfigureAwait(false);
        return new DeviceIdentity("OpenSourceRIS", "16x16", serial, "");
    }

    private static async Task LatchAsync(Wire wire, Pattern pattern, CancellationToken cancellationToken)
    {
        await AskAsync(
                wire,
                "!0x" + Convert.ToHexString(Packing.Pack([pattern])),
                line => line == "#OK",
                cancellationToken
            )
            .ConfigureAwait(false);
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
                line => line.StartsWith("#0X", StringComparison.OrdinalIgnoreCase),
                cancellationToken
            )
            .ConfigureAwait(false);
        if (reply.Length != 67 || !reply[3..].All(char.IsAsciiHexDigit))
        {
            throw new InvalidDataException("the pattern read back is damaged");
        }

        return Packing.Unpack(Convert.FromHexString(reply[3..]));
    }

    private static async Task<string> AskAsync(
        Wire wire,
        string command,
        Func<string, bool> isReply,
        CancellationToken cancellationToken
    )
    {
        await wire.WriteLineAsync(command, cancellationToken).ConfigureAwait(false);
        return await wire.ReadUntilAsync(
                line =>
                    line == "#READY!" ? throw new InvalidDataException("it keeps restarting")
                    : isReply(line) ? line
                    : null,
                cancellationToken
            )
            .ConfigureAwait(false);
    }
}
