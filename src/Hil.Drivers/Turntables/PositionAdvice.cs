namespace Hil.Drivers.Turntables;

/// <summary>The messages about a turntable's position that is not known: why, and what to do about it.</summary>
internal static class PositionAdvice
{
    public const string DeclareCure =
        "Turn it to zero by hand and run \"hil table BENCH --zero\", "
        + "or say where it stands with \"hil table BENCH --at THETA,PHI\".";

    public const string OffsetCure =
        "Run \"hil table BENCH --home --at THETA,PHI\" once, with the angles at which homing leaves the table.";

    private const string HomeCure = "Run \"hil table BENCH --home\"; the next move also homes it.";

    public static string Problem(PositionRecord record) =>
        record.Loss switch
        {
            PositionLoss.NotHomed => "it has not been homed, so its position is not known.",
            PositionLoss.HomingUnfinished => "its homing was stopped or ran out of time, so its position is not known.",
            PositionLoss.HomingFailed => "its homing failed: a switch was not found, or did not open again.",
            PositionLoss.MoveUnfinished => "the driver did not see its last move end, so it has lost its position.",
            PositionLoss.RestartedWhileTurning => "it restarted while turning, and has lost its position.",
            PositionLoss.CountersCleared => "it has been switched off or returned to its machine zero since it was "
                + $"last known at {record.Angles()} degrees, so its position is not known.",
            PositionLoss.ChangedElsewhere => "another program has moved it or changed its work offset, "
                + "so its position is not known.",
            PositionLoss.OutsideLimits => $"its work coordinates are {record.Angles()}, which is outside [limits], "
                + "so they are not taken for its angles.",
            PositionLoss.SoftLimitAlarm => "it raised a soft-limit alarm (ALARM:2): a move would have left its travel.",
            PositionLoss.HardLimitAlarm => "it raised a hard-limit alarm (ALARM:1): a limit switch closed.",
            PositionLoss.LimitAlarm => "it waited for a reset, as after a soft-limit alarm or a hard-limit alarm.",
            PositionLoss.RecordUnreadable => "the record of its position cannot be read.",
            PositionLoss.OtherBoard => "its position was recorded for another board or firmware, so it is not known.",
            _ => "it is locked by an alarm, and does not know its position.",
        };

    public static string Cure(PositionLoss loss, bool homes)
    {
        var first = loss switch
        {
            PositionLoss.HomingFailed => "Check the switches, and the settings $23, $27, $130 and $131. ",
            PositionLoss.SoftLimitAlarm or PositionLoss.LimitAlarm =>
                "Keep theta_deg and phi_deg in [limits] within the travel that $130, $131 and the G54 offset allow. ",
            PositionLoss.HardLimitAlarm => "Free the switch, and keep theta_deg and phi_deg in [limits] short of it. ",
            _ => "",
        };
        return first + (homes ? HomeCure : DeclareCure);
    }

    public static string Assumption(AxisPair angles) =>
        $"it does not home and no position is on record, so it is assumed to stand at {angles} degrees.";
}
