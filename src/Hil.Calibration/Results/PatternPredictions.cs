using System.Numerics;
using Hil.Calibration.Diagnosis;
using Hil.Calibration.Measurements;
using Hil.Core.Input;
using Hil.Core.Surfaces;
using UnitsNet;
using static System.FormattableString;

namespace Hil.Calibration.Results;

/// <summary>What a calibration predicts for each row of a pattern file.</summary>
/// <param name="Notes">What was ignored, and where the calibration was stretched beyond what it measured.</param>
internal sealed record PatternPredictions(IReadOnlyList<Complex> Values, IReadOnlyList<string> Notes)
{
    /// <param name="frequency">For rows that give none. It may be left out when only one was calibrated.</param>
    public static PatternPredictions Read(
        string path,
        SurfaceCalibration calibration,
        Frequency? frequency,
        CancellationToken cancellationToken
    )
    {
        var table = MeasurementFile.Open(path);
        var columns = new MeasurementColumns(table, calibration.Surface);
        var directions = calibration.Fits[0].Directions;
        if (!columns.Header.HasDirection && directions.Count > 1)
        {
            throw new InputException(
                $"{path}: it has no theta_deg column, and the calibration "
                    + "covers several directions; add theta_deg and phi_deg."
            );
        }

        if (!columns.Header.Has("frequency_hz") && frequency is null && calibration.Fits.Count > 1)
        {
            throw new InputException(
                $"{path}: it has no frequency_hz column, and the calibration "
                    + "covers several frequencies; add one, or give --frequency."
            );
        }

        var (values, notes) = (new List<Complex>(), new HashSet<string>());
        foreach (var setting in columns.Rows().Select(row => columns.Setting(row, directions[0])))
        {
            cancellationToken.ThrowIfCancellationRequested();
            var fit = calibration.At(setting.Frequency ?? frequency ?? calibration.Fits[0].Frequency);
            values.Add(
                setting.Distance is { } distance
                    ? fit.Predict(setting.Pattern, setting.Direction, distance)
                    : fit.Predict(setting.Pattern, setting.Direction)
            );
            notes.UnionWith(Stretches(fit, setting.Pattern, setting.Direction).Select(stretch => $"{path}: {stretch}"));
        }

        return new PatternPredictions(values, [.. columns.Notes(), .. notes]);
    }

    private static IEnumerable<string> Stretches(FrequencyFit fit, Pattern pattern, Direction direction)
    {
        if (
            fit.Directions.Count < FrequencyFit.DirectionsToGeneralise
            && fit.Directions.All(d => double.Hypot(d.U - direction.U, d.V - direction.V) > 0.01)
        )
        {
            yield return "some rows are at directions that were not measured, and "
                + "too few were for the calibration's error to hold there.";
        }

        if (fit.Summary.UnknownElements.Count > 0)
        {
            yield return $"{Wording.Elements(fit.Summary.UnknownElements)} never switched in "
                + "the calibration, so the effect of any other level there is a guess.";
        }

        if (pattern.Levels.ContainsAnyExceptInRange((ushort)0, (ushort)fit.Summary.HighestLevel))
        {
            yield return Invariant($"some rows have levels above {fit.Summary.HighestLevel}, the ")
                + "highest that was measured; they are taken to respond like it.";
        }
    }
}
