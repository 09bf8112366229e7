using Hil.Bench.Store;

namespace Hil.Bench.Flights;

/// <summary>One interval in brief, for plots and tables.</summary>
internal sealed record RatePoint(
    int Index,
    double Time,
    double PredictedMin,
    double PredictedMean,
    double? MeasuredMin,
    double? MeasuredMean,
    double? UncalibratedMin,
    double? UncalibratedMean
)
{
    public static RatePoint Of(IntervalResult interval) =>
        new(
            interval.Index,
            interval.Time,
            interval.PredictedRates.Min(),
            interval.PredictedRates.Average(),
            interval.MeasuredRates?.Min(),
            interval.MeasuredRates?.Average(),
            interval.Uncalibrated?.MeasuredRates?.Min(),
            interval.Uncalibrated?.MeasuredRates?.Average()
        );

    /// <summary>Evenly spaced intervals, as many as a plot or a table has room for.</summary>
    public static RatePoint[] Sample(StoredRun run, int most) =>
        [.. run.Intervals(0, Math.Max(1, (run.IntervalCount() + most - 1) / most)).Select(Of)];
}
