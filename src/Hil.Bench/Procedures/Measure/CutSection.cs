using Hil.Bench.Procedures.Reports;
using Hil.Calibration.Measurements;
using Hil.Calibration.Radiation;
using MathNet.Numerics;
using UnitsNet;
using static System.FormattableString;

namespace Hil.Bench.Procedures.Measure;

/// <summary>Cuts at one frequency: measured against predicted, with the figures that a paper quotes.</summary>
internal static class CutSection
{
    private const int PredictedPoints = 361;
    private const int MostMarkers = 200;
    private const double DeepNullDb = 30;

    // A null this near the noise may be deeper than it shows.
    private const double NoiseMarginDb = 6;

    public static void Add(ReportDraft draft, CutPlane cut, IReadOnlyList<PatternScan> scans)
    {
        var frequency = scans[0].Readings[0].Frequency!.Value;
        var model = draft.ModelName(frequency);
        var modelScale = draft.Model.Scale([.. scans.SelectMany(scan => scan.Readings)]);
        var curves = new List<Curve>();
        var rows = new List<IReadOnlyList<string>>();
        var measuredCurves = new List<Curve>();
        foreach (var (index, scan) in scans.Index())
        {
            var readings = scan.Readings.OrderBy(reading => cut.AngleOf(reading.Direction)).ToArray();
            var angles = Array.ConvertAll(readings, reading => cut.AngleOf(reading.Direction));
            var powers = Array.ConvertAll(readings, draft.Power);
            var fineAngles = Generate.LinearSpaced(PredictedPoints, angles[0], angles[^1]);
            var finePowers = Array.ConvertAll(fineAngles, angle =>
                draft.Scale.Power(
                    modelScale * draft.Model.Predict(readings[0] with { Direction = cut.DirectionAt(angle) }),
                    frequency
                )
            );
            var values = new CutValues(
                scan.Name,
                frequency.Hertz,
                CutMetrics.Of(angles, powers),
                CutMetrics.Of(fineAngles, finePowers)
            );
            draft.Cuts.Add(values);
            rows.Add(Row(scan.Name, "measured", values.Measured));
            rows.Add(Row("", model, values.Predicted));
            Doubt(draft, values, frequency);

            var isOnly = scans.Count == 1;
            var measured = new Curve(
                isOnly ? "measured" : scan.Name,
                angles,
                Array.ConvertAll(powers, Decibels.OfPower)
            )
            {
                Style = angles.Length <= MostMarkers ? CurveStyle.Points : CurveStyle.Line,
                Colour = index,
            };
            measuredCurves.Add(measured);
            curves.Add(measured);
            curves.Add(
                new Curve(isOnly ? model : null, fineAngles, Array.ConvertAll(finePowers, Decibels.OfPower))
                {
                    Style = angles.Length <= MostMarkers ? CurveStyle.Line : CurveStyle.Dashed,
                    Colour = index,
                }
            );
        }

        draft.Tables.Add(
            new ReportTable(
                [
                    "pattern",
                    "",
                    "peak at (°)",
                    $"peak ({draft.Scale.Unit})",
                    "beamwidth (°)",
                    "sidelobe (dB)",
                    "deepest null (dB)",
                    "null at (°)",
                ],
                rows
            )
        );
        Compare(draft, scans, measuredCurves);
        AddPlots(draft, cut, curves, frequency);
    }

    private static string[] Row(string name, string source, CutMetrics cut) =>
        [
            name,
            source,
            ReportDraft.Cell(cut.PeakDeg),
            ReportDraft.Cell(cut.PeakDb),
            ReportDraft.Cell(cut.BeamwidthDeg),
            ReportDraft.Cell(cut.SidelobeDb),
            ReportDraft.Cell(-cut.NullDepthDb),
            ReportDraft.Cell(cut.NullDeg),
        ];

    private static void Doubt(ReportDraft draft, CutValues values, Frequency frequency)
    {
        var cut = values.Measured;
        if (cut.IsCoarse)
        {
            draft.Warnings.Add(
                $"{values.Name}: the angles are too far apart for "
                    + "this beam, so its figures are rough; use a finer step."
            );
        }

        if (
            draft.NoisePower is { } noise
            && cut.PeakDb - cut.NullDepthDb < draft.Scale.Level(Math.Sqrt(noise), frequency) + NoiseMarginDb
        )
        {
            draft.Sentences.Add($"{values.Name}: the deepest null reaches the noise, and may be deeper than it shows.");
        }
    }

    /// <summary>
    /// The others against the first, at the measured angle where the first is strongest, and at any deep null of it.
    /// </summary>
    private static void Compare(ReportDraft draft, IReadOnlyList<PatternScan> scans, List<Curve> measured)
    {
        var first = measured[0].X.Zip(measured[0].Y, (angle, level) => (Angle: angle, Level: level)).ToArray();
        var cut = draft.Cuts[^scans.Count].Measured;
        var places = first
            .Where(point => cut.NullDepthDb >= DeepNullDb && point.Angle == cut.NullDeg)
            .Take(1)
            .Prepend(first.MaxBy(point => point.Level));
        foreach (var (angle, level) in places)
        {
            var others = scans
                .Zip(measured)
                .Skip(1)
                .SelectMany(other =>
                    other
                        .Second.X.Zip(other.Second.Y)
                        .Where(point => point.First == angle)
                        .Take(1)
                        .Select(point =>
                            Invariant($"{Math.Abs(level - point.Second):F1} dB ")
                            + Invariant($"{(level >= point.Second ? "above" : "below")} {other.First.Name}")
                        )
                )
                .ToArray();
            if (others.Length > 0)
            {
                draft.Sentences.Add(
                    Invariant($"At {angle:0.#}°, {scans[0].Name} measures {string.Join(", and ", others)}.")
                );
            }
        }
    }

    private static void AddPlots(ReportDraft draft, CutPlane cut, List<Curve> curves, Frequency frequency)
    {
        var peak = curves.Where((_, index) => index % 2 == 0).Max(curve => curve.Y.Max());
        var isRelative = draft.Scale.Reference is null;
        var offset = isRelative ? peak : 0;
        Curve[] drawn = [.. curves.Select(curve => curve with { Y = [.. curve.Y.Select(level => level - offset)] })];
        var marks =
            curves[0].Style == CurveStyle.Points
                ? "Dots are measured, and lines"
                : "Solid lines are measured, and dashed ones";
        var source = draft.Model.FitAt(frequency) is null
            ? "are the drawing's, scaled to the same power"
            : "are predicted by the calibration";
        var plot = new LinePlot(
            Invariant($"The cut at {frequency.Gigahertz:0.###} GHz. {marks} {source}."),
            cut.AngleTitle,
            isRelative ? "relative gain (dB)" : "gain (dBi)",
            drawn
        )
        {
            Floor = ReportDraft.Floor(drawn.SelectMany(curve => curve.Y)),
        };
        draft.Figures.Add(plot);
        draft.Figures.Add(
            plot with
            {
                Caption = $"The same on polar axes: {plot.YTitle} against {plot.XTitle}.",
                IsPolar = true,
            }
        );
    }
}
