namespace Hil.SimulatedDevices.Serving;

/// <summary>How often things go wrong. Each rate is the chance for one transfer, in either direction.</summary>
public sealed record FaultPlan(int Seed)
{
    /// <summary>One byte is lost.</summary>
    public double DropRate { get; init; }

    /// <summary>One byte is changed.</summary>
    public double CorruptRate { get; init; }

    /// <summary>It arrives in two parts, a millisecond apart.</summary>
    public double SplitRate { get; init; }

    /// <summary>It is held back for <see cref="Delay"/>.</summary>
    public double LateRate { get; init; }

    /// <summary>The device is switched off and on.</summary>
    public double ResetRate { get; init; }

    /// <summary>The cable is pulled for <see cref="Delay"/>.</summary>
    public double UnplugRate { get; init; }

    /// <summary>Default: 300 ms.</summary>
    public TimeSpan Delay { get; init; } = TimeSpan.FromMilliseconds(300);
}
