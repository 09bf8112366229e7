using Microsoft.Extensions.Logging;

namespace Hil.Drivers.Turntables;

/// <summary>
/// Decides whether a turntable's recorded position still holds, from one status report at rest and the events before
/// it. Each rule gives the new record.
/// </summary>
internal sealed class PositionRules(DeviceOptions options, GrblSettings settings, GrblStatus status, GrblEvents events)
{
    private const int AlarmHardLimit = 1;
    private const int AlarmSoftLimit = 2;
    private const int AlarmResetWhileHoming = 6;
    private const int AlarmPullOffFailed = 8;
    private const int AlarmSwitchNotFound = 9;

    private double Tolerance => settings.Tolerance;

    private bool MayHaveRestarted => status.IsAtMachineZero && (events.HasRestarted || events.IsLinkNew);

    /// <summary>For a table that has no record yet.</summary>
    /// <param name="offered">The board's work coordinates, taken for the angles.</param>
    /// <param name="isReal">A twin's work coordinates are true, whoever has moved it.</param>
    public PositionRecord OnFirstUse(PositionRecord offered, TableTravel travel, bool isReal)
    {
        // That a board which homes is unlocked proves nothing: $X unlocks it, and grblHAL may start so.
        if (status.IsInAlarm || settings.IsHomingEnabled)
        {
            return offered with { Loss = AlarmLoss() ?? LockedLoss() };
        }

        if (events.WasHalted && isReal)
        {
            return offered with { Loss = PositionLoss.ChangedElsewhere };
        }

        var isPlausible = offered.Angles() == default || travel.Contains(offered.Angles());
        return isPlausible ? offered : offered with { Loss = PositionLoss.OutsideLimits };
    }

    /// <summary>Between two programs anybody may have used the board, so less is taken on trust than at rest.</summary>
    public PositionRecord OnOpening(PositionRecord last)
    {
        if (last.Loss is not null || status.IsInAlarm || events.HasRestarted)
        {
            return AtRest(last);
        }

        var wereCountersCleared = status.IsAtMachineZero && !last.Machine.IsNear(default, Tolerance);
        if (!settings.IsHomingEnabled && wereCountersCleared)
        {
            return last with { Loss = PositionLoss.CountersCleared };
        }

        var isSameOffset = status.WorkOffset.IsNear(last.WorkOffset, Tolerance);
        return isSameOffset ? AtRest(last) : last with { Loss = PositionLoss.ChangedElsewhere };
    }

    /// <summary>For a table that this program has not moved since its last report.</summary>
    public PositionRecord AtRest(PositionRecord last)
    {
        if (AlarmLoss() is { } alarm)
        {
            return last with { Loss = alarm };
        }

        if (last.Loss is not null)
        {
            return last;
        }

        var needsHoming = settings.IsHomingEnabled && (last.Home is null || MayHaveRestarted);
        if (status.IsInAlarm || needsHoming)
        {
            return last with { Loss = LockedLoss() };
        }

        if (MayHaveRestarted)
        {
            return AfterRestart(last);
        }

        var hasStayed = status.Machine.IsNear(last.Machine, Tolerance);
        return hasStayed ? KnownAtPresentCounts(last) : last with { Loss = PositionLoss.ChangedElsewhere };
    }

    /// <summary>For a table that was sent to a target, whether or not it arrived.</summary>
    /// <param name="target">Where the move was to end, in machine coordinates.</param>
    public PositionRecord AfterMove(PositionRecord last, AxisPair target)
    {
        if (!status.IsInAlarm && HasCountedMove(last.Machine, target))
        {
            return KnownAtPresentCounts(last);
        }

        return last with
        {
            Loss = AlarmLoss() ?? PositionLoss.RestartedWhileTurning,
        };
    }

    private PositionRecord KnownAtPresentCounts(PositionRecord last) =>
        last with
        {
            Machine = status.Machine,
            WorkOffset = status.WorkOffset,
            Loss = null,
        };

    /// <summary>GRBL counts from wherever it starts up, and at rest that place is on record.</summary>
    private PositionRecord AfterRestart(PositionRecord last)
    {
        var hasLostCounts = !last.Machine.IsNear(default, Tolerance);
        var restartedAwayFromZero = events.HasRestarted && !last.Angles().IsNear(default, Tolerance);
        if (hasLostCounts || restartedAwayFromZero)
        {
            options.Logger.LogWarning(
                "{Device}: its board has restarted; it is taken to stand where it last did, at {Angles} degrees.",
                options.Name,
                last.Angles()
            );
        }

        return KnownAtPresentCounts(last) with
        {
            Origin = last.Origin - last.Machine,
        };
    }

    /// <summary>Whether the step counters have run without a restart since the move began.</summary>
    private bool HasCountedMove(AxisPair start, AxisPair target)
    {
        if (events.HasRestarted)
        {
            return false;
        }

        var isOnTheWay = status.Machine.IsBetween(start, target, Tolerance);
        if (!events.IsLinkNew)
        {
            return isOnTheWay || !status.IsAtMachineZero;
        }

        // The banner may have been missed. A restart during the move leaves zero; one just before it, part of the step.
        var fitsEarlyRestart =
            !start.IsNear(default, Tolerance) && status.Machine.IsBetween(default, target - start, Tolerance);
        return isOnTheWay && !status.IsAtMachineZero && !fitsEarlyRestart;
    }

    private PositionLoss LockedLoss() => settings.IsHomingEnabled ? PositionLoss.NotHomed : PositionLoss.OtherAlarm;

    private PositionLoss? AlarmLoss() =>
        events.Alarm switch
        {
            _ when !status.IsInAlarm => null,
            AlarmHardLimit => PositionLoss.HardLimitAlarm,
            AlarmSoftLimit => PositionLoss.SoftLimitAlarm,
            AlarmResetWhileHoming => PositionLoss.HomingUnfinished,
            AlarmPullOffFailed or AlarmSwitchNotFound => PositionLoss.HomingFailed,
            // A board that was only slow to start has its counters at zero.
            null when events.WasSilent && !status.IsAtMachineZero => SilentAlarmLoss(),
            _ => null,
        };

    /// <summary>GRBL gives the number of an alarm only once, so its settings must tell which one silenced it.</summary>
    private PositionLoss? SilentAlarmLoss() =>
        (settings.HasSoftLimits, settings.HasHardLimits) switch
        {
            (true, true) => PositionLoss.LimitAlarm,
            (true, false) => PositionLoss.SoftLimitAlarm,
            (false, true) => PositionLoss.HardLimitAlarm,
            _ => null,
        };
}
