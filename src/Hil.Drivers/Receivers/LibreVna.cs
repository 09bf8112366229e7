using System.Numerics;
using Hil.Core.Channels;
using Hil.Drivers.Connections;
using Hil.Drivers.Scpi;
using static System.FormattableString;

namespace Hil.Drivers.Receivers;

/// <summary>The server in LibreVNA-GUI: one command a line, text only, and no error queue.</summary>
internal sealed class LibreVna(Connection connection, SafetyLimits limits) : ScpiReceiver(connection, limits)
{
    private const int Points = 2;
    private const int CommandOrExecutionError = 32 | 16;
    private static readonly TimeSpan SlowestStart = TimeSpan.FromMilliseconds(600);

    public override ReceiverCapabilities Capabilities { get; } = new(Coherence.Throughout, HasSource: true, CanFollowList: false);

    /// <summary>Before 1.6 every command gets a line in reply, <c>*OPC?</c> does not wait, and a new sweep is slow to show as unfinished.</summary>
    private bool IsOld { get; } =
        !Version.TryParse(connection.Identity.Firmware.TrimStart('v').Split('-')[0], out var version) || version < new Version(1, 6);

    protected override async Task<TimeSpan> SetUpAsync(Wire wire, Tuning tuning, CancellationToken cancellationToken)
    {
        if (Identity.Serial == "Not connected")
        {
            throw new DeviceException(
                Name,
                "LibreVNA-GUI is not connected to an analyser.",
                null,
                "Connect it in the Device menu, or send DEV:CONN."
            );
        }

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
        var time = Seconds(Points / await wire.QueryNumberAsync("VNA:ACQ:IFBW?", cancellationToken)) + (IsOld ? SlowestStart : TimeSpan.Zero);
        // The sweep that the settings began must not be taken for the first reading's.
        await WaitAsync(wire, cancellationToken);
        return time;
    }

    protected override async Task<Complex> ReadAsync(Wire wire, CancellationToken cancellationToken)
    {
        await CommandAsync(wire, "VNA:ACQ:SINGLE TRUE", cancellationToken);
        await WaitAsync(wire, cancellationToken);
        var trace = await wire.QueryAsync("VNA:TRAC:DATA? S21", cancellationToken);
        return
            ScpiText.Numbers(trace.Replace("[", "", StringComparison.Ordinal).Replace("]", "", StringComparison.Ordinal))
                is [_, var re0, var im0, _, var re1, var im1]
            ? new Complex(re0 + re1, im0 + im1) / Points
            : throw ScpiText.Unexpected(trace, "two points");
    }

    // An old server has no command for it, and its source is idle after a single sweep.
    protected override Task StopAsync(Wire wire, CancellationToken cancellationToken) =>
        IsOld ? PingAsync(wire, cancellationToken) : CommandAsync(wire, "VNA:ACQ:STOP", cancellationToken);

    protected override Task ClearAsync(Wire wire, CancellationToken cancellationToken) =>
        IsOld ? Task.CompletedTask : wire.WriteLineAsync("*CLS", cancellationToken);

    private Task WaitAsync(Wire wire, CancellationToken cancellationToken) =>
        IsOld
            ? wire.PollSweepAsync(async () => await wire.QueryAsync("VNA:ACQ:FIN?", cancellationToken) != "TRUE", SlowestStart, cancellationToken)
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
