using static System.FormattableString;

namespace Hil.Bench.Calibrating;

/// <summary>What a calibration will cost if it runs to the end of its plan.</summary>
/// <param name="Duration">Of the readings and the turntable's travel; null when every surface is simulated.</param>
public sealed record CalibrationForecast(int Surfaces, long Readings, int Directions, TimeSpan? Duration)
{
    /// <summary>Real surfaces take turns, so their times add.</summary>
    internal static CalibrationForecast Sum(IEnumerable<CalibrationForecast> parts) =>
        parts.Aggregate(
            (a, b) =>
                new(
                    a.Surfaces + b.Surfaces,
                    a.Readings + b.Readings,
                    Math.Max(a.Directions, b.Directions),
                    (a.Duration + b.Duration) ?? a.Duration ?? b.Duration
                )
        );

    /// <summary>The forecast as one sentence.</summary>
    public override string ToString()
    {
        var time = Duration switch
        {
            null => "in simulated time",
            { TotalSeconds: < 120 } span => Invariant($"about {Math.Ceiling(span.TotalSeconds)} s"),
            { TotalMinutes: < 120 } span => Invariant($"about {span.TotalMinutes:F0} min"),
            { } span => Invariant($"about {span.TotalHours:F1} h"),
        };
        return Invariant($"Calibrating {Surfaces} surface{(Surfaces == 1 ? "" : "s")}: {Readings} readings, ")
            + Invariant($"references included, from {Directions} direction{(Directions == 1 ? "" : "s")}, {time}.");
    }
}
