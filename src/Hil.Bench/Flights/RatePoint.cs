using Hil.Bench.Store;

namespace Hil.Bench.Flights;

/// <summary>
/// One interval in brief, for plots and tables: the least and the mean rate over the UAVs, in bit/s/Hz.
/// </summary>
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
    /// <summary>Measured under Algorithm 1's patterns, beside joint design.</summary>
    public double? PaperMin { get; init; }

    public double? PaperMean { get; init; }

    /// <summary>In words; empty for the paper's patterns, which have no choice.</summary>
    public string DesignedOn { get; init; } = "";

    public int Captures { get; init; }

    /// <summary>In seconds.</summary>
    public double AirTime { get; init; }

    /// <summary>The share of the UAVs whose measured rate lay in its 90% interval.</summary>
    public double? Covered { get; init; }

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
        )
        {
            PaperMin = interval.PaperRates?.Min(),
            PaperMean = interval.PaperRates?.Average(),
            DesignedOn = interval.PaperRates is null ? "" : DesignBasisText.Of(interval),
            Captures = interval.Captures,
            AirTime = interval.AirTime,
            Covered = CoveredShare(interval),
        };

    /// <summary>Evenly spaced intervals, as many as a plot or a table has room for.</summary>
    public static RatePoint[] Sample(StoredRun run, int most)
    {
        var stride = Math.Max(1, (run.IntervalCount() + most - 1) / most);
        return [.. run.Intervals(0, stride).Select(Of)];
    }

    private static double? CoveredShare(IntervalResult interval)
    {
        if (interval is not { MeasuredRates: { } rates, PredictedLow: { } low, PredictedHigh: { } high })
        {
            return null;
        }

        return rates.Select((rate, uav) => rate >= low[uav] && rate <= high[uav] ? 1.0 : 0).Average();
    }
}
