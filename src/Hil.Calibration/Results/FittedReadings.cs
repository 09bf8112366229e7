using System.Numerics;
using Hil.Calibration.Faults;
using Hil.Calibration.Measurements;
using UnitsNet;

namespace Hil.Calibration.Results;

/// <summary>A fit's predictions beside the readings that it came from.</summary>
internal static class FittedReadings
{
    /// <summary>
    /// At most <paramref name="most"/> readings with their predictions, evenly spread. Each prediction takes on any
    /// phase that the receiver left open.
    /// </summary>
    public static IEnumerable<(int Index, Complex Measured, Complex Predicted, bool Rejected)> Of(
        SurfaceCalibration calibration,
        FrequencyFit fit,
        MeasurementSet measurements,
        int most
    )
    {
        var rejected = fit.Summary.Outliers.ToHashSet();

        // A fit that was stopped early lacks some of the readings' frequencies.
        bool IsOfThisFit(Frequency frequency) =>
            Math.Abs((fit.Frequency / frequency) - 1) <= SurfaceCalibration.FrequencyTolerance
            && calibration.At(frequency) == fit;
        var atFrequency = measurements
            .Readings.Select((reading, index) => new IndexedReading(index, reading))
            .Where(entry => IsOfThisFit(entry.Reading.Frequency ?? calibration.Surface.Frequency));
        var corrected = FileCorrection.ApplyAll(fit.Coefficients.Corrections, [.. atFrequency]);
        var stride = 1 + ((corrected.Length - 1) / most);
        var shown = corrected.Where((_, i) => i % stride == 0);

        // A power has no phase, so each is a group of its own.
        var phaseGroups = shown.GroupBy(entry => measurements.HasPhase ? entry.Reading.PhaseGroup : entry.Index);
        return phaseGroups.SelectMany(group => InPhase([.. group], fit, measurements.HasPhase, rejected));
    }

    // Predicts the readings of one phase group, and turns the predictions by the phase that matches them best.
    private static IEnumerable<(int Index, Complex Measured, Complex Predicted, bool Rejected)> InPhase(
        IndexedReading[] group,
        FrequencyFit fit,
        bool hasPhase,
        HashSet<int> rejected
    )
    {
        Complex Predict(Reading reading) =>
            fit.PredictAsMeasured(reading.Pattern, reading.Direction, reading.Distance?.Meters);
        var pairs = Array.ConvertAll(group, entry => (Entry: entry, Predicted: Predict(entry.Reading)));
        var overlap = Complex.Zero;
        foreach (var (entry, predicted) in pairs)
        {
            if (!hasPhase || !rejected.Contains(entry.Index))
            {
                overlap += entry.Reading.Value * Complex.Conjugate(predicted);
            }
        }

        var phasor = Complex.FromPolarCoordinates(1, overlap.Phase);
        foreach (var (entry, predicted) in pairs)
        {
            yield return (entry.Index, entry.Reading.Value, predicted * phasor, rejected.Contains(entry.Index));
        }
    }
}
