using System.Numerics;
using Hil.Calibration.Diagnosis;
using Hil.Calibration.Files;
using Hil.Calibration.Measurements;
using Hil.Core.Input;
using Hil.Core.Responses;
using Hil.Core.Surfaces;
using UnitsNet;
using static System.FormattableString;

namespace Hil.Calibration.Results;

/// <summary>What a calibration predicts for each row of a pattern file.</summary>
/// <param name="Notes">What was ignored, and where the calibration was used beyond what it measured.</param>
internal sealed record PatternPredictions(IReadOnlyList<Complex> Values, IReadOnlyList<string> Notes)
{
    // A direction this close to a measured one, in direction cosines, counts as measured.
    private const double SameDirection = 0.01;

    /// <param name="frequency">
    /// The frequency of rows that give none. It may be left out when only one was calibrated.
    /// </param>
    /// <param name="direction">Takes the place of the direction of every row.</param>
    public static PatternPredictions Read(
        string path,
        SurfaceCalibration calibration,
        Frequency? frequency,
        CancellationToken cancellationToken,
        Direction? direction = null
    )
    {
        var file = PatternFile.Open(path, calibration.Surface);
        var directions = calibration.Fits[0].Directions;
        if (!file.HasDirection && direction is null && directions.Count > 1)
        {
            throw new InputException(
                $"{path}: it has no theta_deg column, and the calibration covers several directions; "
                    + "add theta_deg and phi_deg, or give --theta and --phi."
            );
        }

        if (!file.HasFrequency && frequency is null && calibration.Fits.Count > 1)
        {
            throw new InputException(
                $"{path}: it has no frequency_hz column, and the calibration covers several frequencies; "
                    + "add one, or give --frequency."
            );
        }

        var rows = file.Rows()
            .Select(row => row with { Direction = direction ?? row.Direction, Frequency = row.Frequency ?? frequency });
        PatternRow WithinLimit(PatternRow row, int index)
        {
            MeasurementSet.RequireSize(path, index + 1, row.Pattern.Count);
            return row;
        }

        var predictions = Of(rows.Select(WithinLimit), calibration, cancellationToken);
        return predictions with { Notes = [.. file.Notes(), .. predictions.Notes.Select(note => $"{path}: {note}")] };
    }

    /// <summary>A row that gives no direction or no frequency is taken at the first that was calibrated.</summary>
    public static PatternPredictions Of(
        IEnumerable<PatternRow> rows,
        SurfaceCalibration calibration,
        CancellationToken cancellationToken
    )
    {
        var values = new List<Complex>();
        var notes = new HashSet<string>();
        foreach (var row in rows)
        {
            cancellationToken.ThrowIfCancellationRequested();
            var fit = calibration.At(row.Frequency ?? calibration.Fits[0].Frequency);
            var direction = row.Direction ?? fit.Directions[0];
            values.Add(
                row.Distance is { } distance
                    ? fit.Predict(row.Pattern, direction, distance)
                    : fit.Predict(row.Pattern, direction)
            );
            notes.UnionWith(Extrapolations(fit, row.Pattern, direction));
        }

        return new PatternPredictions(values, [.. notes]);
    }

    /// <summary>The predictions of the nominal surface, for when there is no calibration.</summary>
    public static PatternPredictions Of(
        IEnumerable<PatternRow> rows,
        Surface surface,
        CancellationToken cancellationToken
    )
    {
        var nominal = SurfaceResponse.Nominal(surface);
        var values = new List<Complex>();
        foreach (var row in rows)
        {
            cancellationToken.ThrowIfCancellationRequested();
            values.Add(nominal.Predict(row.Pattern, row.Direction ?? Direction.Broadside));
        }

        return new PatternPredictions(
            values,
            ["there is no calibration, so these are the drawing's predictions, in no unit of the bench."]
        );
    }

    private static IEnumerable<string> Extrapolations(FrequencyFit fit, Pattern pattern, Direction direction)
    {
        bool IsElsewhere(Direction measured) =>
            double.Hypot(measured.U - direction.U, measured.V - direction.V) > SameDirection;
        if (fit.Directions.Count < FrequencyFit.DirectionsToGeneralise && fit.Directions.All(IsElsewhere))
        {
            yield return "some rows are at directions that were not measured, "
                + "and too few were for the calibration's error to hold there.";
        }

        if (fit.Summary.UnknownElements.Count > 0)
        {
            yield return $"{NumberLists.Elements(fit.Summary.UnknownElements)} never switched in the calibration, "
                + "so the effect of any other level there is a guess.";
        }

        if (pattern.Levels.ContainsAnyExceptInRange((ushort)0, (ushort)fit.Summary.HighestLevel))
        {
            yield return Invariant($"some rows have levels above {fit.Summary.HighestLevel}, ")
                + "the highest that was measured; they are taken to respond like it.";
        }
    }
}
