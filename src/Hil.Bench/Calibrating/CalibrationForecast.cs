using static System.FormattableString;

namespace Hil.Bench.Calibrating;

/// <summary>What a calibration will cost if it runs to the end of its plan.</summary>
/// <param name="Duration">Of the readings and the turntable's travel; null when every surface is simulated.</param>
public sealed record CalibrationForecast(int Surfaces, long Readings, int Directions, TimeSpan? Duration)
{
    /// <summary>
    /// The forecast for several surfaces. Real ones are measured one after another, so their times add.
    /// </summary>
    internal static CalibrationForecast Sum(IEnumerable<CalibrationForecast> parts) =>
        parts.Aggregate(
            (sum, part) =>
                new(
                    sum.Surfaces + part.Surfaces,
                    sum.Readings + part.Readings,
                    Math.Max(sum.Directions, part.Directions),
                    (sum.Duration + part.Duration) ?? sum.Duration ?? part.Duration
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
        var surfaces = Surfaces == 1 ? "surface" : "surfaces";
        var directions = Directions == 1 ? "direction" : "directions";
        return Invariant($"Calibrating {Surfaces} {surfaces}: {Readings} readings, references included, ")
            + Invariant($"from {Directions} {directions}, {time}.");
    }
}
