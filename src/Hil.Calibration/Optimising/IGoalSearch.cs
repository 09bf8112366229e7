namespace Hil.Calibration.Optimising;

/// <summary>The part of a search that depends on its goal: raising a reading, or nulling one.</summary>
internal interface IGoalSearch
{
    /// <summary>
    /// The share of the adaptive batches that are done, not counting those that only raise each port.
    /// </summary>
    double Progress { get; set; }

    /// <summary>The merit of a measured pattern. Higher is better.</summary>
    double Merit(PatternReadings entry);

    /// <summary>The best pattern on the fitted models. It may not have been measured.</summary>
    byte[] Recommend(PatternReadings best);

    /// <summary>
    /// The best pattern on models drawn from those that the readings allow, which is Thompson sampling.
    /// </summary>
    byte[] Explore(PatternReadings best);
}
