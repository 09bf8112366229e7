using System.Numerics;
using Hil.Calibration.Faults;
using Hil.Calibration.Measurements;
using UnitsNet;

namespace Hil.Calibration.Results;

/// <summary>A fit's predictions beside the readings that it came from.</summary>
internal static class FittedReadings
{
    /// <summary>
    /// At most <paramref name="most"/> of them, evenly spread. Each prediction takes on any phase that the receiver
    /// left open.
    /// </summary>
    public static IEnumerable<(int Place, Complex Measured, Complex Predicted, bool Rejected)> Of(
        SurfaceCalibration calibration,
        FrequencyFit fit,
        MeasurementSet measurements,
        int most
    )
    {
        var rejected = fit.Summary.Outliers.ToHashSet();
        // A fit that was stopped early lacks some of the readings' frequencies.
        bool IsOwn(Frequency frequency) =>
            Math.Abs((fit.Frequency / frequency) - 1) <= SurfaceCalibration.FrequencyTolerance
            && calibration.At(frequency) == fit;
        var atFrequency = measurements
            .Readings.Select((reading, place) => new PlacedReading(place, reading))
            .Where(entry => IsOwn(entry.Reading.Frequency ?? calibration.Surface.Frequency));
        var own = Correction.ApplyAll(fit.Coefficients.Corrections, [.. atFrequency]);
        var shown = own.Where((_, i) => i % (1 + ((own.Length - 1) / most)) == 0)
            .Select(entry =>
                (
                    entry.Place,
                    entry.Reading,
                    Predicted: fit.PredictAsMeasured(
                        entry.Reading.Pattern,
                        entry.Reading.Direction,
                        entry.Reading.Distance?.Meters
                    )
                )
            );
        return from entry in shown
               group entry by measurements.HasPhase ? entry.Reading.PhaseGroup : entry.Place into locked
               let overlap = locked
                   .Where(entry => !measurements.HasPhase || !rejected.Contains(entry.Place))
                   .Aggregate(Complex.Zero, (sum, entry) =>
                       sum + (entry.Reading.Value * Complex.Conjugate(entry.Predicted))
                   )
               from entry in locked
               select (
                   entry.Place,
                   entry.Reading.Value,
                   entry.Predicted * Complex.FromPolarCoordinates(1, overlap.Phase),
                   rejected.Contains(entry.Place)
               );
    }
}
