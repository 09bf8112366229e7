using static System.FormattableString;

namespace Hil.SimulatedDevices.Turntables;

// Moves, homing and the alarms that end them.
public sealed partial class SimulatedTurntable
{
    private const int AlarmHardLimit = 1;
    private const int AlarmSoftLimit = 2;
    private const int AlarmResetWhileMoving = 3;
    private const int AlarmResetWhileHoming = 6;
    private const int AlarmSwitchNotFound = 9;
    private const double LongestMinutes = 1440;

    // These three are true angles, and not GRBL's coordinates.
    private AxisPoint _machineZero;
    private AxisPoint _target;
    private AxisPoint _heldTarget;

    private Action? _onArrival;
    private ITimer? _arrivalTimer;

    private AxisPoint MachinePosition => Shaft.Position - _machineZero;

    private void StartMove(AxisPoint target)
    {
        var from = Shaft.Position;
        var share = Build.HasHardLimits ? Build.ShareBeforeSwitch(from, target) : 1;
        var hitsSwitch = share < 1;
        var end = hitsSwitch ? from + ((target - from) * share) : target;
        var rate = _feed > 0 ? Math.Min(_feed, TableBuild.MaxRate) : TableBuild.MaxRate;
        var minutes = (end - from).Length / rate;
        _target = target;
        StartMotion(end, minutes, hitsSwitch ? () => RaiseAlarm(AlarmHardLimit) : null);
    }

    private void StartHoming()
    {
        // The search is fast. Then it backs away, finds the switch again slowly, and backs away once more.
        var seekDistance = (Build.Switches - Shaft.Position).Length + (2 * TableBuild.PullOff);
        var minutes = (seekDistance / Build.SeekRate) + (TableBuild.PullOff / Build.LocateRate);
        _state = State.Homing;
        StartMotion(Build.Switches, minutes, EndHoming);
        if (!ModelsTime)
        {
            FinishMotion();
        }
    }

    private void EndHoming()
    {
        if (Build.HasBrokenSwitch)
        {
            RaiseAlarm(AlarmSwitchNotFound);
            Print("ok\r\n");
            Restart();
            return;
        }

        _machineZero = Build.Switches;
        Shaft.PlaceAt(Build.Switches - new AxisPoint(TableBuild.PullOff, TableBuild.PullOff));
        _state = State.Ready;
        _lines.Dequeue();
        Print("ok\r\n");
    }

    private void StartMotion(AxisPoint end, double minutes, Action? onArrival)
    {
        StopMotion();
        _onArrival = onArrival;
        Shaft.Start(end, ModelsTime ? TimeSpan.FromMinutes(Math.Min(minutes, LongestMinutes)) : null);
        if (ModelsTime)
        {
            ScheduleArrival();
        }
    }

    private void ScheduleArrival()
    {
        var motion = Shaft.Motion;
        var due = motion.TimeLeft(Clock) + TimeSpan.FromMilliseconds(1);
        _arrivalTimer?.Dispose();
        _arrivalTimer = Clock.CreateTimer(_ => OnArrivalDue(motion), null, due, Timeout.InfiniteTimeSpan);
    }

    private void OnArrivalDue(GrblMotion motion)
    {
        lock (Gate)
        {
            if (!ReferenceEquals(motion, Shaft.Motion))
            {
                return;
            }

            if (FinishMotion())
            {
                ExecuteQueue();
            }
            else
            {
                // Timers may fire early.
                ScheduleArrival();
            }
        }
    }

    /// <summary>Ends the motion, unless it still has time to run.</summary>
    private bool FinishMotion()
    {
        if (Shaft.Motion.TimeLeft(Clock) > TimeSpan.Zero)
        {
            return false;
        }

        var onArrival = _onArrival;
        Shaft.PlaceAt(Shaft.Motion.To);
        StopMotion();
        onArrival?.Invoke();
        return true;
    }

    private void StopMotion()
    {
        _arrivalTimer?.Dispose();
        _onArrival = null;
        Shaft.Stop();
    }

    private void RaiseAlarm(int code)
    {
        var isCritical = code is AlarmHardLimit or AlarmSoftLimit;
        _alarmCode = code;
        _state = isCritical ? State.AwaitingReset : State.Locked;
        Print(Invariant($"ALARM:{code}\r\n"));
        if (isCritical)
        {
            Print("[MSG:Reset to continue]\r\n");
        }
    }
}
