namespace Hil.Bench.Flights;

/// <summary>One association interval. Rates are in bit/s/Hz, by UAV.</summary>
/// <param name="Time">Seconds into the flight.</param>
/// <param name="Serving">Each UAV's APs.</param>
/// <param name="PredictedRates">From the probe's readings and the surface model, before the data patterns were latched.</param>
/// <param name="MeasuredRates">From readings under the data patterns. Null when a serving receiver measures no phase.</param>
public sealed record IntervalResult(
    int Index,
    double Time,
    IReadOnlyList<IReadOnlyList<int>> Serving,
    IReadOnlyList<double> PredictedRates,
    IReadOnlyList<double>? MeasuredRates
)
{
    /// <summary>RMS error of the combined QPSK symbols over their RMS amplitude. Null for a UAV unless all its APs captured IQ.</summary>
    public IReadOnlyList<double?> Evm { get; init; } = [];

    /// <summary>The probing score, by AP and then UAV.</summary>
    public IReadOnlyList<IReadOnlyList<double>> Scores { get; init; } = [];

    public IReadOnlyList<int> DroppedAps { get; init; } = [];

    /// <summary>The same interval run again on the nominal model, where the bench file asks for the comparison.</summary>
    public IntervalResult? Uncalibrated { get; init; }
}
