using System.Numerics;
using Hil.Core.Channels;
using Hil.Drivers.Connections;
using Hil.Drivers.Scpi;
using static System.FormattableString;

namespace Hil.Drivers.Receivers;

/// <summary>The server in LibreVNA-GUI: one command a line, text only, and no error queue.</summary>
internal sealed class LibreVna(Connection connection, SafetyLimits limits)
    : ScpiReceiver(connection, limits),
        ISweepingReceiver
{
    private const int Points = 2;
    private const int CommandOrExecutionError = 32 | 16;
    private static readonly TimeSpan SlowestStart = TimeSpan.FromMilliseconds(600);

    private static readonly (string Query, ReceiverFlags Flag)[] FlagQueries =
    [
        ("DEV:STA:ADCOVER?", ReceiverFlags.Overloaded),
        ("DEV:STA:UNLO?", ReceiverFlags.Unlocked),
        ("DEV:STA:UNLEV?", ReceiverFlags.Unlevelled),
    ];

    // Null while it is set to zero span.
    private FrequencyGrid? _grid;

    public override ReceiverCapabilities Capabilities { get; } =
        new(Coherence.Throughout, HasSource: true, CanFollowList: false);

    /// <summary>
    /// Before 1.6 every command gets a line in reply, <c>*OPC?</c> does not wait, and a new sweep is slow to show as
    /// unfinished.
    /// </summary>
    private bool IsOld { get; } =
        !Version.TryParse(connection.Identity.Firmware.TrimStart('v').Split('-')[0], out var version)
        || version < new Version(1, 6);

    public Task<Complex[]> SweepAsync(FrequencyGrid grid, CancellationToken cancellationToken)
    {
        RequireInBand(grid);
        return MeasureAsync(
            "sweeping the frequency",
            () => Seconds(4 * grid.Points / Tuning.Bandwidth) + (4 * ReadingTime),
            async (wire, token) =>
            {
                if (grid != _grid)
                {
                    await SetSweepAsync(wire, grid, token);
                }

                var points = await TraceAsync(wire, grid.Points, token);

                // The server clamps a frequency without a word, and sends the axis with six significant digits or more.
                if (Math.Abs((points[0].X / grid.Start) - 1) > 1e-5 || Math.Abs((points[^1].X / grid.Stop) - 1) > 1e-5)
                {
                    throw new DeviceException(
                        Name,
                        Invariant($"it was asked to sweep from {grid.Start} to {grid.Stop} ")
                            + Invariant($"Hz, and swept from {points[0].X} to {points[^1].X}."),
                        cure: "Choose frequencies within its range."
                    );
                }

                return Finite([.. points.Select(point => point.Value)]);
            },
            cancellationToken
        );
    }

    protected override async Task<TimeSpan> SetUpAsync(Wire wire, Tuning tuning, CancellationToken cancellationToken)
    {
        // Up to 1.6.2 the identity does not tell.
        if (await wire.QueryAsync("DEV:CONN?", cancellationToken) == "Not connected")
        {
            throw new DeviceException(
                Name,
                "LibreVNA-GUI is not connected to an analyser.",
                null,
                "Connect it in the Device menu, or send DEV:CONN."
            );
        }

        _grid = null;
        string[] commands =
        [
            "DEV:MODE VNA",
            Invariant($"VNA:STIM:LVL {tuning.Dbm}"),
            "VNA:SWEEP FREQUENCY",
            "VNA:FREQ:ZERO",
            Invariant($"VNA:FREQ:CENT {tuning.Hertz:F0}"),
            Invariant($"VNA:ACQ:IFBW {tuning.Bandwidth:F0}"),
            Invariant($"VNA:ACQ:POINTS {Points}"),
            "VNA:ACQ:AVG 1",
            "VNA:ACQ:SINGLE TRUE",
        ];
        foreach (var command in commands)
        {
            await CommandAsync(wire, command, cancellationToken);
        }

        await wire.VerifyAsync("VNA:FREQ:CENT?", "frequency", tuning.Hertz, 1, cancellationToken);
        await wire.VerifyAsync("VNA:STIM:LVL?", "power", tuning.Dbm, 0.05, cancellationToken);
        var time =
            Seconds(Points / await wire.QueryNumberAsync("VNA:ACQ:IFBW?", cancellationToken))
            + (IsOld ? SlowestStart : TimeSpan.Zero);
        // The sweep that the settings began must not be taken for the first reading's.
        await WaitAsync(wire, cancellationToken);
        return time;
    }

    protected override async Task<Complex> ReadAsync(Wire wire, CancellationToken cancellationToken)
    {
        if (_grid is not null)
        {
            await SetUpAsync(wire, Tuning, cancellationToken);
        }

        var points = await TraceAsync(wire, Points, cancellationToken);
        return (points[0].Value + points[1].Value) / Points;
    }

    // An old server has no command for it, and its source is idle after a single sweep.
    protected override Task StopAsync(Wire wire, CancellationToken cancellationToken) =>
        IsOld ? PingAsync(wire, cancellationToken) : CommandAsync(wire, "VNA:ACQ:STOP", cancellationToken);

    protected override Task ClearAsync(Wire wire, CancellationToken cancellationToken) =>
        IsOld ? Task.CompletedTask : wire.WriteLineAsync("*CLS", cancellationToken);

    private static async Task<ReceiverFlags> ReadFlagsAsync(Wire wire, CancellationToken cancellationToken)
    {
        var flags = ReceiverFlags.None;
        foreach (var (query, flag) in FlagQueries)
        {
            var reply = await wire.QueryAsync(query, cancellationToken);
            if (reply is not ("TRUE" or "FALSE"))
            {
                throw ScpiText.Unexpected(reply, "TRUE or FALSE");
            }

            flags |= reply == "TRUE" ? flag : ReceiverFlags.None;
        }

        return flags;
    }

    private async Task SetSweepAsync(Wire wire, FrequencyGrid grid, CancellationToken cancellationToken)
    {
        // Until every command is through, the sweep equals none that can be asked for.
        _grid = grid with { Points = 0 };
        await CommandAsync(wire, Invariant($"VNA:FREQ:START {grid.Start:F0}"), cancellationToken);
        await CommandAsync(wire, Invariant($"VNA:FREQ:STOP {grid.Stop:F0}"), cancellationToken);
        await CommandAsync(wire, Invariant($"VNA:ACQ:POINTS {grid.Points}"), cancellationToken);
        await WaitAsync(wire, cancellationToken);
        _grid = grid;
    }

    private async Task<(double X, Complex Value)[]> TraceAsync(
        Wire wire,
        int points,
        CancellationToken cancellationToken
    )
    {
        const int MostBytesAPoint = 96;

        // From 1.6.2 SINGLE TRUE is ignored while the last sweep still runs, which it does for a point after *OPC?.
        // RUN always starts afresh, but the oldest servers lack it.
        await CommandAsync(wire, IsOld ? "VNA:ACQ:SINGLE TRUE" : "VNA:ACQ:RUN", cancellationToken);
        await WaitAsync(wire, cancellationToken);
        var trace = (
            await wire.FetchAsync("VNA:TRAC:DATA? S21", (MostBytesAPoint * points) + 4096, cancellationToken)
        ).Text;
        var numbers = ScpiText.Numbers(
            trace.Replace("[", "", StringComparison.Ordinal).Replace("]", "", StringComparison.Ordinal)
        );
        if (numbers.Length != 3 * points)
        {
            throw ScpiText.Unexpected(trace, Invariant($"{points} points"));
        }

        RequireValid(await ReadFlagsAsync(wire, cancellationToken));
        return [.. numbers.Chunk(3).Select(point => (point[0], new Complex(point[1], point[2])))];
    }

    private Task WaitAsync(Wire wire, CancellationToken cancellationToken) =>
        IsOld
            ? wire.PollSweepAsync(
                async () => await wire.QueryAsync("VNA:ACQ:FIN?", cancellationToken) != "TRUE",
                SlowestStart,
                cancellationToken
            )
            : wire.QueryNumberAsync("*OPC?", cancellationToken);

    private async Task CommandAsync(Wire wire, string command, CancellationToken cancellationToken)
    {
        await wire.WriteLineAsync(command, cancellationToken);
        if (
            IsOld
                ? await wire.ReadLineAsync(cancellationToken) != ""
                : ((int)await wire.QueryNumberAsync("*ESR?", cancellationToken) & CommandOrExecutionError) != 0
        )
        {
            throw new DeviceException(Name, $"it refused \"{command}\".");
        }
    }
}
