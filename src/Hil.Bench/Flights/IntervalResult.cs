using Hil.Association.Learning;

namespace Hil.Bench.Flights;

/// <summary>One association interval. Rates are in bit/s/Hz, by UAV.</summary>
/// <param name="Time">Seconds into the flight.</param>
/// <param name="Serving">Each UAV's APs.</param>
/// <param name="PredictedRates">
/// From the probe's readings and the surface model, before the data patterns were latched.
/// </param>
/// <param name="MeasuredRates">
/// From readings under the data patterns, averaged over the data times. Null when a serving receiver measures no phase.
/// </param>
public sealed record IntervalResult(
    int Index,
    double Time,
    IReadOnlyList<IReadOnlyList<int>> Serving,
    IReadOnlyList<double> PredictedRates,
    IReadOnlyList<double>? MeasuredRates
)
{
    /// <summary>
    /// RMS error of the combined QPSK symbols over their RMS amplitude. Null for a UAV unless all its APs captured IQ.
    /// </summary>
    public IReadOnlyList<double?> Evm { get; init; } = [];

    /// <summary>The probing score, by AP and then UAV.</summary>
    public IReadOnlyList<IReadOnlyList<double>> Scores { get; init; } = [];

    /// <summary>
    /// The lower end of each UAV's 90% interval for its measured rate. Null in older runs.
    /// </summary>
    public IReadOnlyList<double>? PredictedLow { get; init; }

    /// <summary>The upper end of the same.</summary>
    public IReadOnlyList<double>? PredictedHigh { get; init; }

    /// <summary>
    /// Beside joint design: the rates measured at the same times under Algorithm 1's patterns and sets.
    /// </summary>
    public IReadOnlyList<double>? PaperRates { get; init; }

    /// <summary>
    /// Algorithm 1's patterns measured better than joint design's, so the sets and rates here are Algorithm 1's.
    /// </summary>
    public bool FellBack { get; init; }

    /// <summary>When the data was captured, in seconds into the flight.</summary>
    public IReadOnlyList<double> DataTimes { get; init; } = [];

    /// <summary>The most captures that an AP took, for every purpose. Those that were taken again count once.</summary>
    public int Captures { get; init; }

    /// <summary>The seconds on the air that those captures took, without the links' delays.</summary>
    public double AirTime { get; init; }

    /// <summary>What each AP that was probed found, and was designed on.</summary>
    public IReadOnlyList<ApFinding> Findings { get; init; } = [];

    /// <summary>The APs that have been left out since one of their devices failed.</summary>
    public IReadOnlyList<int> DroppedAps { get; init; } = [];

    /// <summary>
    /// The same interval run again on the nominal model, where the bench file asks for the comparison.
    /// </summary>
    public IntervalResult? Uncalibrated { get; init; }
}
