using System.Globalization;
using Hil.Core.Input;
using Hil.Drivers.Connections;
using static System.FormattableString;

namespace Hil.Drivers.Turntables;

/// <summary>
/// Speaks the line protocol of GRBL 1.1 and grblHAL: commands, status reports, halts and resets. It notes the restarts
/// and alarms that it sees as <see cref="GrblEvents"/>.
/// </summary>
internal sealed class GrblProtocol
{
    private const int MostReplyLines = 1000;
    private const string AlarmPrefix = "ALARM:";
    private const string VersionPrefix = "[VER:";
    private const string NotIdle = "error:8";
    private static readonly byte[] StatusQuery = "?"u8.ToArray();
    private static readonly byte[] FeedHold = "!"u8.ToArray();
    private static readonly byte[] SoftReset = [0x18];

    // The first byte makes grblHAL give the number of its alarm. GRBL ignores it.
    private static readonly byte[] FullStatusQuery = [0x87, (byte)'?'];
    private static readonly TimeSpan StatusInterval = TimeSpan.FromMilliseconds(200);

    // Longer than an Arduino's boot loader runs.
    private static readonly TimeSpan SilenceBeforeReset = TimeSpan.FromSeconds(2);

    private GrblEvents _events = new();
    private AxisPair? _workOffset;
    private Wire? _lastWire;
    private bool _mayBeMoving;
    private bool _needsReset;

    /// <summary>The events since this was last called.</summary>
    public GrblEvents TakeEvents() => Interlocked.Exchange(ref _events, new GrblEvents());

    /// <summary>Stops any motion first, since a moving GRBL takes no questions.</summary>
    public async Task<DeviceIdentity> IdentifyAsync(Wire wire, CancellationToken cancellationToken)
    {
        _workOffset = null;
        _events = _events with { IsLinkNew = _events.IsLinkNew || wire != _lastWire };
        _lastWire = wire;
        var state = GrblStatus.StateOf(await ReadFirstReportAsync(wire, cancellationToken).ConfigureAwait(false));
        if (state.StartsWith("Alarm", StringComparison.Ordinal))
        {
            // grblHAL reports during a limit alarm, but it too needs a reset before it does anything else.
            await wire.WriteAsync(FullStatusQuery, cancellationToken).ConfigureAwait(false);
            await ReadPastAlarmsAsync(wire, GrblStatus.IsReport, cancellationToken).ConfigureAwait(false);
            await ResetAsync(wire, cancellationToken).ConfigureAwait(false);
        }
        else if (state == "Home")
        {
            await ResetAsync(wire, cancellationToken).ConfigureAwait(false);
        }
        else if (state != "Idle" || _mayBeMoving)
        {
            // A report can overtake a move that has been sent, and say Idle.
            await HaltAsync(wire, cancellationToken).ConfigureAwait(false);
        }

        _mayBeMoving = false;
        _needsReset = false;
        return await ReadIdentityAsync(wire, cancellationToken).ConfigureAwait(false);
    }

    /// <summary>Sends a line, and gives what came before its <c>ok</c>.</summary>
    public async Task<List<string>> CommandAsync(Wire wire, string command, CancellationToken cancellationToken)
    {
        var lines = new List<string>();
        await wire.WriteLineAsync(command, cancellationToken).ConfigureAwait(false);
        var end = await ReadAsync(
                wire,
                line =>
                {
                    lines.Add(line);
                    var isError = line.StartsWith("error:", StringComparison.Ordinal);
                    return line == "ok" || isError || lines.Count > MostReplyLines;
                },
                cancellationToken
            )
            .ConfigureAwait(false);
        if (end == "ok")
        {
            return lines;
        }

        var meaning = end switch
        {
            "error:9" => " (locked by an alarm)",
            "error:15" => " (beyond its travel)",
            NotIdle => " (not idle)",
            _ => "",
        };
        throw new DeviceException(wire.Options.Name, $"it refused \"{command}\" with {UserText.Quote(end)}{meaning}.");
    }

    public async Task<GrblStatus> ReadStatusAsync(Wire wire, CancellationToken cancellationToken)
    {
        // The work offset comes only with every tenth report or so, and after it has changed.
        while (true)
        {
            await wire.WriteAsync(StatusQuery, cancellationToken).ConfigureAwait(false);
            var report = await ReadAsync(wire, GrblStatus.IsReport, cancellationToken).ConfigureAwait(false);
            _workOffset = GrblStatus.FieldOf(report, "WCO:") ?? _workOffset;
            if (_workOffset is { } offset)
            {
                return GrblStatus.Parse(report, offset);
            }
        }
    }

    /// <summary>Returns when homing has ended. If it is interrupted, the next handshake stops it.</summary>
    public async Task HomeAsync(Wire wire, CancellationToken cancellationToken)
    {
        _needsReset = true;
        await CommandAsync(wire, "$H", cancellationToken).ConfigureAwait(false);
        _needsReset = false;
    }

    /// <summary>Returns when the move has ended. If it is interrupted, the next handshake stops it.</summary>
    public async Task MoveByAsync(Wire wire, AxisPair step, CancellationToken cancellationToken)
    {
        // A relative move has the same end even if the board restarts just before it, and so stays within the limits.
        var degreesPerMinute = wire.Options.Speed.DegreesPerSecond * 60;
        _mayBeMoving = true;
        await CommandAsync(
                wire,
                Invariant($"G21 G91 G1 {AxisWords(wire, step)} F{degreesPerMinute:F1}"),
                cancellationToken
            )
            .ConfigureAwait(false);

        // "ok" only means queued, but a dwell is acknowledged when the motion before it has ended.
        await CommandAsync(wire, "G90 G4 P0.01", cancellationToken).ConfigureAwait(false);
        _mayBeMoving = false;
    }

    /// <summary>Stores the G54 offset that gives the present place these work coordinates.</summary>
    public Task StoreWorkPositionAsync(Wire wire, AxisPair position, CancellationToken cancellationToken)
    {
        _workOffset = null;
        return CommandAsync(wire, $"G21 G10 L20 P1 {AxisWords(wire, position)}", cancellationToken);
    }

    private static string AxisWords(Wire wire, AxisPair axes) =>
        wire.Options.Axes == 2 ? Invariant($"X{axes.X:F3} Y{axes.Y:F3}") : Invariant($"X{axes.X:F3}");

    private static bool IsBanner(string line) =>
        line.Contains("Grbl ", StringComparison.Ordinal) || line.Contains("GrblHAL ", StringComparison.Ordinal);

    /// <summary>Gets a first report, also from a board that is homing or that waits for a reset.</summary>
    private async Task<string> ReadFirstReportAsync(Wire wire, CancellationToken cancellationToken)
    {
        Task<string> RequestReportAsync(CancellationToken token) =>
            wire.RepeatUntilAnsweredAsync(
                StatusQuery,
                line => GrblStatus.IsReport(RecordEvents(line)) ? line : null,
                token
            );

        if (_needsReset)
        {
            await wire.WriteAsync(SoftReset, cancellationToken).ConfigureAwait(false);
        }
        else if (_mayBeMoving)
        {
            // A reset would cost a moving table its position.
            await wire.WriteAsync(FeedHold, cancellationToken).ConfigureAwait(false);
        }
        else
        {
            var report = await wire.ReadWithinAsync(SilenceBeforeReset, RequestReportAsync, cancellationToken)
                .ConfigureAwait(false);
            if (report is not null)
            {
                return report;
            }

            _events = _events with { WasSilent = true };
            await wire.WriteAsync(SoftReset, cancellationToken).ConfigureAwait(false);
        }

        return await RequestReportAsync(cancellationToken).ConfigureAwait(false);
    }

    private async Task<DeviceIdentity> ReadIdentityAsync(Wire wire, CancellationToken cancellationToken)
    {
        // The first LF ends any half-sent line.
        await wire.WriteLineAsync("\n$I", cancellationToken).ConfigureAwait(false);
        var reply = await ReadPastAlarmsAsync(
                wire,
                line => line.StartsWith(VersionPrefix, StringComparison.Ordinal),
                cancellationToken
            )
            .ConfigureAwait(false);
        await ReadPastAlarmsAsync(wire, line => line == "ok", cancellationToken).ConfigureAwait(false);
        var version = reply[VersionPrefix.Length..].TrimEnd(']').Split(':', 2);
        return new DeviceIdentity("GRBL", "turntable", version.ElementAtOrDefault(1) ?? "", version[0]);
    }

    // A reset is the only way to empty the queue, and keeps the machine position only once motion has ceased.
    private async Task HaltAsync(Wire wire, CancellationToken cancellationToken)
    {
        await wire.WriteAsync(FeedHold, cancellationToken).ConfigureAwait(false);
        var held = await ReadStatusAsync(wire, cancellationToken).ConfigureAwait(false);
        while (held.IsMoving)
        {
            await Task.Delay(StatusInterval, wire.Options.Clock, cancellationToken).ConfigureAwait(false);
            held = await ReadStatusAsync(wire, cancellationToken).ConfigureAwait(false);
        }

        await ResetAsync(wire, cancellationToken).ConfigureAwait(false);

        // The banner that was waited for may have been that of a power failure.
        var after = await ReadStatusAsync(wire, cancellationToken).ConfigureAwait(false);
        var hasRestarted = after.IsAtMachineZero && !held.IsAtMachineZero;
        _events = _events with { WasHalted = true, HasRestarted = _events.HasRestarted || hasRestarted };
    }

    private async Task ResetAsync(Wire wire, CancellationToken cancellationToken)
    {
        _workOffset = null;
        await wire.WriteAsync(SoftReset, cancellationToken).ConfigureAwait(false);
        await wire.ReadUntilAsync(
                line =>
                {
                    RecordAlarm(line);
                    return IsBanner(line) ? line : null;
                },
                cancellationToken
            )
            .ConfigureAwait(false);
    }

    private Task<string> ReadPastAlarmsAsync(Wire wire, Func<string, bool> isLast, CancellationToken token) =>
        wire.ReadUntilAsync(line => isLast(RecordEvents(line)) ? line : null, token);

    /// <summary>A restart or an alarm puts the link out of step, so that the handshake is repeated.</summary>
    private Task<string> ReadAsync(Wire wire, Func<string, bool> isLast, CancellationToken cancellationToken) =>
        ReadPastAlarmsAsync(
            wire,
            line =>
            {
                if (IsBanner(line))
                {
                    throw new InvalidDataException("it has restarted");
                }

                if (line.StartsWith(AlarmPrefix, StringComparison.Ordinal))
                {
                    throw new InvalidDataException($"it raised {UserText.Quote(line)}");
                }

                return isLast(line);
            },
            cancellationToken
        );

    /// <summary>Records any alarm or restart that a line tells of, and gives the line back.</summary>
    private string RecordEvents(string line)
    {
        RecordAlarm(line);
        _needsReset |= line.StartsWith(AlarmPrefix, StringComparison.Ordinal);
        if (IsBanner(line))
        {
            _events = _events with { HasRestarted = true };
        }

        return line;
    }

    private void RecordAlarm(string line)
    {
        var text = GrblStatus.IsReport(line) ? GrblStatus.StateOf(line) : line;
        if (
            text.StartsWith(AlarmPrefix, StringComparison.OrdinalIgnoreCase)
            && int.TryParse(text[AlarmPrefix.Length..], CultureInfo.InvariantCulture, out var code)
        )
        {
            _events = _events with { Alarm = _events.Alarm ?? code };
        }
    }
}
