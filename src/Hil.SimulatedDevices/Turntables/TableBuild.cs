using static System.FormattableString;

namespace Hil.SimulatedDevices.Turntables;

/// <summary>The firmware, the settings and the switches of a simulated table. Rates are in degrees a minute.</summary>
internal sealed record TableBuild
{
    public const double StepsPerDegree = 1000;
    public const double MaxRate = 21_600;

    /// <summary>How far homing backs away from the switches.</summary>
    public const double PullOff = 1;

    /// <summary>
    /// grblHAL has its own banner, keeps G92 through a restart, reports during a limit alarm, and with $22=1 starts
    /// unlocked although it is not homed.
    /// </summary>
    public bool IsGrblHal { get; init; }

    /// <summary>The homing cycle is enabled.</summary>
    public bool Homes { get; init; }

    /// <summary>As an Arduino does. Only a socket shows the twin that its port has been opened.</summary>
    public bool RestartsOnOpening { get; init; }

    public bool HasSoftLimits { get; init; }

    public bool HasHardLimits { get; init; }

    /// <summary>Homing searches its whole distance and ends in an alarm.</summary>
    public bool HasBrokenSwitch { get; init; }

    /// <summary>G54 makes the work coordinates of the homed table its true angles.</summary>
    public bool HasStoredOffset { get; init; } = true;

    /// <summary>
    /// Each axis has a switch this far either side of zero. Homing goes to the positive ones. Without hard limits the
    /// shaft can pass them.
    /// </summary>
    public AxisPoint Switches { get; init; } = new(100, 190);

    /// <summary>The rate at which homing first searches for the switches.</summary>
    public double SeekRate { get; init; } = MaxRate;

    /// <summary>The rate at which homing then finds them exactly.</summary>
    public double LocateRate { get; init; } = MaxRate;

    public AxisPoint Travel => Switches * 2;

    public string Banner => IsGrblHal ? "GrblHAL 1.1f ['$' or '$HELP' for help]" : "Grbl 1.1h ['$' for help]";

    public string Version => IsGrblHal ? "1.1f.20240402" : "1.1h.20190830";

    /// <summary>The reply to <c>$$</c>.</summary>
    public string ListSettings()
    {
        string[] lines =
        [
            "$0=10",
            "$13=0",
            HasSoftLimits ? "$20=1" : "$20=0",
            HasHardLimits ? "$21=1" : "$21=0",
            Homes ? "$22=1" : "$22=0",
            "$23=0",
            Invariant($"$24={LocateRate:F3}"),
            Invariant($"$25={SeekRate:F3}"),
            Invariant($"$27={PullOff:F3}"),
            Invariant($"$100={StepsPerDegree:F3}"),
            Invariant($"$101={StepsPerDegree:F3}"),
            Invariant($"$110={MaxRate:F3}"),
            Invariant($"$111={MaxRate:F3}"),
            "$120=500.000",
            "$121=500.000",
            Invariant($"$130={Travel.X:F3}"),
            Invariant($"$131={Travel.Y:F3}"),
        ];
        return string.Join("\r\n", lines) + "\r\n";
    }

    /// <summary>Soft limits allow machine coordinates from minus the travel to zero.</summary>
    public bool IsInTravel(AxisPoint machine) =>
        machine.X <= 0 && machine.X >= -Travel.X && machine.Y <= 0 && machine.Y >= -Travel.Y;

    /// <summary>The share of a move that is done when a switch closes; 1 if none does.</summary>
    public double ShareBeforeSwitch(AxisPoint from, AxisPoint to) =>
        Math.Min(ShareBefore(Switches.X, from.X, to.X), ShareBefore(Switches.Y, from.Y, to.Y));

    private static double ShareBefore(double limit, double from, double to)
    {
        var endsBeyondSwitch = Math.Abs(to) > limit && to != from;
        if (!endsBeyondSwitch)
        {
            return 1;
        }

        var switchPosition = Math.CopySign(limit, to);
        return Math.Max(0, (switchPosition - from) / (to - from));
    }
}
