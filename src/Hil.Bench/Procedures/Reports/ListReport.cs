using Hil.Bench.Files;
using Hil.Bench.Measuring;
using Hil.Bench.Store;
using Hil.Calibration.Measurements;
using Hil.Calibration.Results;
using Hil.Core.Kernels;
using static System.FormattableString;

namespace Hil.Bench.Procedures.Reports;

/// <summary>
/// The report on readings that form no scan: their levels in order, beside what any calibration predicts.
/// </summary>
internal static class ListReport
{
    private const int MostPoints = 2000;

    // The error may exceed the calibration's own by this much, as in its check, and one below the finest limit never
    // draws a warning.
    private const double MarginDb = 6;
    private const double FinestLimitDb = -40;

    // Nor do readings that are weak beside the calibration's, whose relative error is large anyway. Chosen by
    // judgement.
    private const double LeastShareOfCalibrationPower = 0.25;

    public static ProcedureReport Create(StoredRun run) => Create(run, LevelScale.Of(run));

    public static ProcedureReport Create(StoredRun run, LevelScale scale)
    {
        if (run.Groups().FirstOrDefault(group => group.Phase == Phase.Measurement) is not { } size)
        {
            return new ProcedureReport { Sentences = ["Nothing has been measured."] };
        }

        // An odd stride does not keep to one pattern or frequency of an even number.
        var stride = (int)(size.Readings / MostPoints) | 1;
        var (shown, strongestRow, strongestLevel) = Scan(run.Chunks(Phase.Measurement, size.Ap), scale, stride);

        // A calibration predicts only the calibration antenna's port, at the frequencies that it was fitted at.
        var model = new ReadingModel(run, BenchFile.Of(run), size.Ap);
        var isOnCalibrationAntenna = run.Chunks(Phase.Measurement, size.Ap).First().Port is null;
        var comparable = shown.FindAll(row => isOnCalibrationAntenna && model.FitAt(row.Reading.Frequency) is not null);
        var predicted = comparable.ConvertAll(row =>
            row with
            {
                Reading = row.Reading with { Value = model.Predict(row.Reading) },
            }
        );
        static double Magnitude(NumberedReading row) => row.Reading.Value.Magnitude;
        var agreement = CalibrationAgreement.Of([.. comparable.Select(Magnitude).Zip(predicted.Select(Magnitude))]);

        List<string> sentences =
        [
            Invariant($"The strongest of {size.Readings} readings is row {strongestRow}, ")
                + Invariant($"at {strongestLevel:F2} {scale.Unit}."),
        ];
        List<string> warnings = [];
        if (agreement is not null)
        {
            sentences.Add(
                Invariant($"The calibration predicts the magnitudes with an error of {agreement.ErrorDb:F1} dB, ")
                    + Invariant($"after a common gain of {agreement.GainDb:+0.00;-0.00;0.00} dB.")
            );
            warnings.AddRange(MisfitWarning(agreement, model.Calibration!, comparable));
        }

        return new ProcedureReport
        {
            Sentences = sentences,
            Warnings = warnings,
            Figures = [Plot(shown, predicted, scale, stride)],
            Values = new ListValues(
                scale.Unit,
                size.Readings,
                strongestRow,
                strongestLevel,
                agreement?.ErrorDb,
                agreement?.GainDb
            ),
        };
    }

    /// <summary>In one pass: every reading whose row is a multiple of the stride, and the strongest of all.</summary>
    private static (List<NumberedReading> Shown, int StrongestRow, double StrongestLevel) Scan(
        IEnumerable<Chunk> chunks,
        LevelScale scale,
        int stride
    )
    {
        var shown = new List<NumberedReading>();
        var strongestRow = 0;
        var strongestLevel = double.MinValue;
        foreach (var (row, reading) in MeasuredRows.Of(chunks).Index())
        {
            var level = scale.Level(reading.Value, reading.Frequency);
            if (level > strongestLevel)
            {
                strongestRow = row;
                strongestLevel = level;
            }

            if (row % stride == 0)
            {
                shown.Add(new NumberedReading(row, reading));
            }
        }

        return (shown, strongestRow, strongestLevel);
    }

    private static IEnumerable<string> MisfitWarning(
        CalibrationAgreement agreement,
        SurfaceCalibration calibration,
        List<NumberedReading> measured
    )
    {
        var limitDb = Math.Max(FinestLimitDb, ((double?)calibration.ValidationNmseDb ?? 0) + MarginDb);
        var meanPower = measured.Average(row => row.Reading.Value.Power());
        var isStrongEnough = meanPower > LeastShareOfCalibrationPower * calibration.Fits[0].Summary.MeanPower;
        if (agreement.ErrorDb > limitDb && isStrongEnough)
        {
            yield return Invariant($"The readings miss the calibration by {agreement.ErrorDb:F1} dB, ")
                + Invariant($"and up to {limitDb:F1} dB was expected; check it.");
        }
    }

    private static LinePlot Plot(
        List<NumberedReading> measured,
        List<NumberedReading> predicted,
        LevelScale scale,
        int stride
    )
    {
        Curve Points(string name, List<NumberedReading> rows, int colour)
        {
            var numbers = rows.ConvertAll(row => (double)row.Row);
            var levels = rows.ConvertAll(row => scale.Level(row.Reading.Value, row.Reading.Frequency));
            return new Curve(name, numbers, levels) { Style = CurveStyle.Points, Colour = colour };
        }

        Curve[] curves = [Points("predicted", predicted, colour: 1), Points("measured", measured, colour: 0)];
        var thinned = stride > 1 ? Invariant($" One in {stride} is drawn.") : "";
        return new LinePlot(
            "Each reading, in the order of the file." + thinned,
            "row",
            scale.Title,
            [.. curves.Where(curve => curve.X.Count > 0)]
        );
    }

    private readonly record struct NumberedReading(int Row, Reading Reading);
}

/// <summary>The numbers of a <see cref="ListReport"/>.</summary>
internal sealed record ListValues(
    string Unit,
    long Readings,
    int StrongestRow,
    double StrongestLevel,
    double? PredictionErrorDb,
    double? GainChangeDb
);
