using Hil.Bench.Procedures.Reports;
using Hil.Calibration.Measurements;
using Hil.Calibration.Radiation;
using MathNet.Numerics;
using UnitsNet;
using static System.FormattableString;

namespace Hil.Bench.Procedures.Measure;

/// <summary>
/// The part of a measurement's report that shows cuts at one frequency: measured against predicted, with peak,
/// beamwidth, sidelobe and null.
/// </summary>
internal static class CutSection
{
    private const int PredictedPoints = 361;
    private const int MostMarkers = 200;
    private const double DeepNullDb = 30;

    // A null this near the noise may be deeper than it shows.
    private const double NoiseMarginDb = 6;

    public static void Add(MeasureReportBuilder report, CutPlane cut, IReadOnlyList<PatternScan> scans)
    {
        var frequency = scans[0].Readings[0].Frequency!.Value;
        var model = report.ModelName(frequency);
        var modelScale = report.Model.PredictionScale([.. scans.SelectMany(scan => scan.Readings)]);
        var rows = new List<IReadOnlyList<string>>();
        var measuredCurves = new List<Curve>();
        var allCurves = new List<Curve>();
        foreach (var (index, scan) in scans.Index())
        {
            var readings = scan.Readings.OrderBy(reading => cut.AngleOf(reading.Direction)).ToArray();
            var angles = Array.ConvertAll(readings, reading => cut.AngleOf(reading.Direction));
            var powers = Array.ConvertAll(readings, report.Power);

            double PredictedPower(double angle)
            {
                var predicted = report.Model.Predict(readings[0] with { Direction = cut.DirectionAt(angle) });
                return report.Scale.Power(modelScale * predicted, frequency);
            }

            var fineAngles = Generate.LinearSpaced(PredictedPoints, angles[0], angles[^1]);
            var finePowers = Array.ConvertAll(fineAngles, PredictedPower);

            var values = new CutValues(
                scan.Name,
                frequency.Hertz,
                CutMetrics.Of(angles, powers),
                CutMetrics.Of(fineAngles, finePowers)
            );
            report.Cuts.Add(values);
            rows.Add(Row(scan.Name, "measured", values.Measured));
            rows.Add(Row("", model, values.Predicted));
            AddCaveats(report, values, frequency);

            var isOnly = scans.Count == 1;
            var usesMarkers = angles.Length <= MostMarkers;
            var measured = CurveInDb(isOnly ? "measured" : scan.Name, angles, powers, index) with
            {
                Style = usesMarkers ? CurveStyle.Points : CurveStyle.Line,
            };
            var expected = CurveInDb(isOnly ? model : null, fineAngles, finePowers, index) with
            {
                Style = usesMarkers ? CurveStyle.Line : CurveStyle.Dashed,
            };
            measuredCurves.Add(measured);
            allCurves.AddRange([measured, expected]);
        }

        report.Tables.Add(
            new ReportTable(
                [
                    "pattern",
                    "",
                    "peak at (°)",
                    $"peak ({report.Scale.Unit})",
                    "beamwidth (°)",
                    "sidelobe (dB)",
                    "deepest null (dB)",
                    "null at (°)",
                ],
                rows
            )
        );
        CompareWithFirst(report, scans, measuredCurves);
        var measuredPeakDb = measuredCurves.Max(curve => curve.Y.Max());
        AddPlots(report, cut, allCurves, measuredPeakDb, frequency);
    }

    private static Curve CurveInDb(string? name, double[] angles, double[] powers, int colour) =>
        new(name, angles, Array.ConvertAll(powers, Decibels.OfPower)) { Colour = colour };

    private static string[] Row(string name, string source, CutMetrics cut) =>
        [
            name,
            source,
            MeasureReportBuilder.Cell(cut.PeakDeg),
            MeasureReportBuilder.Cell(cut.PeakDb),
            MeasureReportBuilder.Cell(cut.BeamwidthDeg),
            MeasureReportBuilder.Cell(cut.SidelobeDb),
            MeasureReportBuilder.Cell(-cut.NullDepthDb),
            MeasureReportBuilder.Cell(cut.NullDeg),
        ];

    private static void AddCaveats(MeasureReportBuilder report, CutValues values, Frequency frequency)
    {
        var cut = values.Measured;
        if (cut.IsCoarse)
        {
            report.Warnings.Add(
                $"{values.Name}: the angles are too far apart for this beam, "
                    + "so its figures are rough; use a finer step."
            );
        }

        var nullLevelDb = cut.PeakDb - cut.NullDepthDb;
        if (
            report.NoisePower is { } noise
            && nullLevelDb < report.Scale.Level(Math.Sqrt(noise), frequency) + NoiseMarginDb
        )
        {
            report.Sentences.Add(
                $"{values.Name}: the deepest null reaches the noise, and may be deeper than it shows."
            );
        }
    }

    /// <summary>
    /// The others against the first, at the measured angle where the first is strongest, and at any deep null of it.
    /// </summary>
    private static void CompareWithFirst(
        MeasureReportBuilder report,
        IReadOnlyList<PatternScan> scans,
        List<Curve> measured
    )
    {
        var first = measured[0].X.Zip(measured[0].Y, (angle, level) => (Angle: angle, Level: level)).ToArray();
        var cut = report.Cuts[^scans.Count].Measured;
        var pointsToCompare = first
            .Where(point => cut.NullDepthDb >= DeepNullDb && point.Angle == cut.NullDeg)
            .Take(1)
            .Prepend(first.MaxBy(point => point.Level));
        foreach (var (angle, level) in pointsToCompare)
        {
            var others = new List<string>();
            foreach (var (scan, curve) in scans.Zip(measured).Skip(1))
            {
                var index = curve.X.ToList().IndexOf(angle);
                if (index >= 0)
                {
                    var side = level >= curve.Y[index] ? "above" : "below";
                    others.Add(Invariant($"{Math.Abs(level - curve.Y[index]):F1} dB {side} {scan.Name}"));
                }
            }

            if (others.Count > 0)
            {
                report.Sentences.Add(
                    Invariant($"At {angle:0.#}°, {scans[0].Name} measures {string.Join(", and ", others)}.")
                );
            }
        }
    }

    private static void AddPlots(
        MeasureReportBuilder report,
        CutPlane cut,
        List<Curve> curves,
        double measuredPeakDb,
        Frequency frequency
    )
    {
        var offset = report.Scale.PlotOffsetDb(measuredPeakDb);
        Curve[] drawn = [.. curves.Select(curve => curve with { Y = [.. curve.Y.Select(level => level - offset)] })];
        var marks =
            curves[0].Style == CurveStyle.Points
                ? "Dots are measured, and lines"
                : "Solid lines are measured, and dashed ones";
        var source = report.Model.FitAt(frequency) is null
            ? "are the drawing's, scaled to the same power"
            : "are predicted by the calibration";
        var plot = new LinePlot(
            Invariant($"The cut at {frequency.Gigahertz:0.###} GHz. {marks} {source}."),
            cut.AngleTitle,
            report.Scale.GainTitle,
            drawn
        )
        {
            Floor = MeasureReportBuilder.PlotFloor(drawn.SelectMany(curve => curve.Y)),
        };
        report.Figures.Add(plot);
        report.Figures.Add(
            plot with
            {
                Caption = $"The same on polar axes: {plot.YTitle} against {plot.XTitle}.",
                IsPolar = true,
            }
        );
    }
}
