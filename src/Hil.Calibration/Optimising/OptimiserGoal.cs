namespace Hil.Calibration.Optimising;

/// <summary>What a <see cref="PatternOptimiser"/> looks for.</summary>
public enum OptimiserGoal
{
    /// <summary>The most power at port 0.</summary>
    Raise,

    /// <summary>The least power at port 0.</summary>
    Null,

    /// <summary>The most power at port 0 over the mean power at the other ports.</summary>
    Contrast,
}
