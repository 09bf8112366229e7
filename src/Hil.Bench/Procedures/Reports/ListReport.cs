using Hil.Bench.Files;
using Hil.Bench.Measuring;
using Hil.Bench.Store;
using Hil.Calibration.Measurements;
using Hil.Core.Kernels;
using static System.FormattableString;

namespace Hil.Bench.Procedures.Reports;

/// <summary>
/// The report on readings that form no scan: their levels in order, beside what any calibration predicts.
/// </summary>
internal static class ListReport
{
    private const int MostPoints = 2000;

    // The misfit may exceed the calibration's own by this much, as in its check.
    private const double MarginDb = 6;
    private const double FinestLimitDb = -40;

    public static ProcedureReport Create(StoredRun run) => Create(run, LevelScale.Of(run));

    public static ProcedureReport Create(StoredRun run, LevelScale scale)
    {
        if (run.Groups().FirstOrDefault(group => group.Phase == Phase.Measurement) is not { } size)
        {
            return new ProcedureReport { Sentences = ["Nothing has been measured."] };
        }

        // An odd stride does not keep to one pattern or frequency of an even number.
        var stride = (int)(size.Readings / MostPoints) | 1;
        var sample = new List<(int Row, Reading Reading)>();
        (int Row, double Level) strongest = (0, double.MinValue);
        foreach (var (row, reading) in MeasuredRows.Of(run.Chunks(Phase.Measurement, size.Ap)).Index())
        {
            var level = scale.Level(reading.Value, reading.Frequency);
            strongest = level > strongest.Level ? (row, level) : strongest;
            if (row % stride == 0)
            {
                sample.Add((row, reading));
            }
        }

        var model = new ReadingModel(run, BenchFile.Of(run), size.Ap);
        var isOnCalibrationAntenna = run.Chunks(Phase.Measurement, size.Ap).First().Port is null;
        var predicted = sample
            .Where(entry => isOnCalibrationAntenna && model.FitAt(entry.Reading.Frequency) is not null)
            .Select(entry =>
                (
                    entry.Row,
                    Reading: entry.Reading with
                    {
                        Value = model.Predict(entry.Reading),
                    },
                    Measured: entry.Reading.Value
                )
            )
            .ToArray();
        Curve Points(string name, IEnumerable<(int Row, Reading Reading)> rows) =>
            new(
                name,
                [.. rows.Select(entry => (double)entry.Row)],
                [.. rows.Select(entry => scale.Level(entry.Reading.Value, entry.Reading.Frequency))]
            )
            {
                Style = CurveStyle.Points,
            };
        Curve[] curves =
        [
            Points("predicted", predicted.Select(entry => (entry.Row, entry.Reading))) with
            {
                Colour = 1,
            },
            Points("measured", sample) with
            {
                Colour = 0,
            },
        ];

        var agreement = Agreement([
            .. predicted.Select(entry => (entry.Measured.Magnitude, entry.Reading.Value.Magnitude)),
        ]);
        var limit = Math.Max(FinestLimitDb, (model.Calibration?.ValidationNmseDb ?? 0) + MarginDb);
        var thinned = stride > 1 ? Invariant($" One in {stride} is drawn.") : "";
        List<string> sentences =
        [
            Invariant($"The strongest of {size.Readings} readings is row ")
                + Invariant($"{strongest.Row}, at {strongest.Level:F2} {scale.Unit}."),
        ];
        if (agreement is var (errorDb, gainDb))
        {
            sentences.Add(
                "The calibration predicts the magnitudes with an error of "
                    + Invariant($"{errorDb:F1} dB, after a common gain of {gainDb:+0.00;-0.00;0.00} dB.")
            );
        }

        return new ProcedureReport
        {
            Sentences = sentences,
            Warnings =
                agreement?.ErrorDb > limit
                && predicted.Average(entry => entry.Measured.Power()) > model.Calibration!.Fits[0].Summary.MeanPower / 4
                    ?
                    [
                        Invariant($"The readings miss the calibration by {agreement.Value.ErrorDb:F1} ")
                            + Invariant($"dB, and up to {limit:F1} dB was expected; check it."),
                    ]
                    : [],
            Figures =
            [
                new LinePlot(
                    "Each reading, in the order of the file." + thinned,
                    "row",
                    scale.Title,
                    [.. curves.Where(curve => curve.X.Count > 0)]
                ),
            ],
            Values = new ListValues(
                scale.Unit,
                size.Readings,
                strongest.Row,
                strongest.Level,
                agreement?.ErrorDb,
                agreement?.GainDb
            ),
        };
    }

    /// <summary>
    /// The least-squares gain between them, and what it leaves. One reading alone would always agree.
    /// </summary>
    private static (double ErrorDb, double GainDb)? Agreement((double Measured, double Predicted)[] pairs)
    {
        var measuredPower = pairs.Sum(pair => pair.Measured * pair.Measured);
        var predictedPower = pairs.Sum(pair => pair.Predicted * pair.Predicted);
        if (pairs.Length < 2 || measuredPower == 0 || predictedPower == 0)
        {
            return null;
        }

        var gain = pairs.Sum(pair => pair.Measured * pair.Predicted) / predictedPower;
        var error = pairs.Sum(pair => Math.Pow(pair.Measured - (gain * pair.Predicted), 2));
        return (Decibels.OfPower(error / measuredPower), Decibels.OfAmplitude(gain));
    }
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
