using Hil.Core.Surfaces;
using static System.FormattableString;

namespace Hil.SimulatedDevices.Turntables;

/// <summary>
/// A table on GRBL 1.1, with theta on X and phi on Y. "ok" means only that a move is queued, the work offset comes with
/// every tenth report, and after a power cycle it counts from wherever it stands. While it homes, and after a limit
/// alarm, it heeds nothing but a reset.
/// </summary>
public sealed partial class SimulatedTurntable : SimulatedDevice
{
    private const int LongestLine = 79;
    private const int MostQueuedLines = 16;
    private const int ReportsPerOffset = 10;

    // Real-time commands, which act at once and are no part of a line.
    private const byte StatusQuery = (byte)'?';
    private const byte FeedHold = (byte)'!';
    private const byte Resume = (byte)'~';
    private const byte SoftReset = 0x18;
    private const byte FirstExtendedCommand = 0x80;
    private const byte FullStatusQuery = 0x87;

    private readonly Queue<string> _lines = new();
    private State _state;
    private int _alarmCode;
    private int _reportCount;

    /// <summary>A table at rest.</summary>
    /// <param name="homes">It starts locked until it is homed, which leaves it at zero.</param>
    public SimulatedTurntable(bool homes = false)
        : this(new TableBuild { Homes = homes, Switches = new AxisPoint(TableBuild.PullOff, TableBuild.PullOff) }) { }

    internal SimulatedTurntable(TableBuild build)
    {
        Build = build;
        Shaft = new TableShaft(() => Clock);
        _state = StateAtPowerOn;
        _storedOffset = build.Homes && build.HasStoredOffset ? build.Switches * -1 : default;
    }

    private enum State
    {
        Ready,
        Holding,
        Homing,
        Locked,
        AwaitingReset,
    }

    /// <summary>Where the table really points, whatever GRBL believes. Theta may be negative.</summary>
    public Direction Direction
    {
        get
        {
            var position = Shaft.Position;
            return Direction.FromDegrees(position.X, position.Y);
        }
    }

    /// <summary>Whether a shaft is turning.</summary>
    public bool IsMoving => Shaft.IsMoving;

    /// <inheritdoc/>
    public override bool IsSerial => true;

    internal TableBuild Build { get; }

    internal TableShaft Shaft { get; }

    private State StateAtPowerOn => Build.Homes && !Build.IsGrblHal ? State.Locked : State.Ready;

    private bool IgnoresStatusQuery =>
        _state == State.Homing || (_state == State.AwaitingReset && !Build.IsGrblHal);

    private protected override Intake Open(Client client)
    {
        if (Build.RestartsOnOpening)
        {
            Reset();
        }

        LineBuffer? buffer = null;
        buffer = new LineBuffer(this, LongestLine, EnqueueLine)
        {
            CarriageReturnEndsLine = true,
            Intercept = next => HandleRealTimeCommand(next, buffer!),
        };
        return buffer.Receive;
    }

    private protected override void PowerOn()
    {
        StopMotion();
        _machineZero = Shaft.Position;
        _state = StateAtPowerOn;
        _alarmCode = 0;
        Restart();
    }

    private void Restart()
    {
        _lines.Clear();
        _relative = false;
        _feed = 0;
        _reportCount = 0;
        _temporaryOffset = Build.IsGrblHal ? _temporaryOffset : default;
        Print($"\r\n{Build.Banner}\r\n");
        if (_state == State.Locked)
        {
            Print("[MSG:'$H'|'$X' to unlock]\r\n");
        }
    }

    /// <summary>Acts on a real-time command. False for a byte that belongs to a line.</summary>
    private bool HandleRealTimeCommand(byte next, LineBuffer buffer)
    {
        switch (next)
        {
            case StatusQuery when !IgnoresStatusQuery:
            case FullStatusQuery when !IgnoresStatusQuery && Build.IsGrblHal:
                SendStatusReport(withAlarmCode: next == FullStatusQuery);
                return true;
            case FeedHold when _state == State.Ready:
                _heldTarget = IsMoving ? _target : Shaft.Position;
                StopMotion();
                _state = State.Holding;
                return true;
            case Resume when _state == State.Holding:
                _state = State.Ready;
                StartMove(_heldTarget);
                ExecuteQueue();
                return true;
            case SoftReset:
                buffer.Clear();
                HandleSoftReset();
                return true;
            default:
                return next is StatusQuery or FeedHold or Resume or >= FirstExtendedCommand;
        }
    }

    private void HandleSoftReset()
    {
        if (_state == State.Homing || IsMoving)
        {
            RaiseAlarm(_state == State.Homing ? AlarmResetWhileHoming : AlarmResetWhileMoving);
        }

        StopMotion();
        _state = _state is State.Locked or State.AwaitingReset ? State.Locked : State.Ready;
        Restart();
    }

    private void SendStatusReport(bool withAlarmCode)
    {
        var state = _state switch
        {
            State.Locked or State.AwaitingReset => withAlarmCode ? Invariant($"Alarm:{_alarmCode}") : "Alarm",
            State.Holding => "Hold:0",
            _ => IsMoving ? "Run" : "Idle",
        };
        var offset = _reportCount % ReportsPerOffset == 0 ? $"|WCO:{WorkOffset}" : "";
        _reportCount++;
        Print($"<{state}|MPos:{MachinePosition}|FS:0,0{offset}>\r\n");

        // In instant time, a move ends once it has been reported.
        if (Shaft.Motion.Duration is null)
        {
            FinishMotion();
        }
    }

    private void EnqueueLine(string line)
    {
        // The receive buffer overflows without a word.
        if (_lines.Count < MostQueuedLines)
        {
            _lines.Enqueue(line);
        }

        ExecuteQueue();
    }

    private void ExecuteQueue()
    {
        while (_state is State.Ready or State.Locked && _lines.TryPeek(out var line))
        {
            if (Execute(line) is not { } error)
            {
                return;
            }

            _lines.Dequeue();
            Print(error == Ok ? "ok\r\n" : Invariant($"error:{error}\r\n"));
        }
    }
}
