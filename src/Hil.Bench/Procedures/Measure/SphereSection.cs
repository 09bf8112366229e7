using Hil.Bench.Procedures.Reports;
using Hil.Calibration.Measurements;
using Hil.Calibration.Radiation;
using Hil.Core.Input;
using Hil.Core.Surfaces;
using static System.FormattableString;

namespace Hil.Bench.Procedures.Measure;

/// <summary>
/// The part of a measurement's report for patterns that were measured over two angles: maps, directivity, and the cut
/// through the first pattern's peak.
/// </summary>
internal static class SphereSection
{
    private const int MostMaps = 2;
    private const int FewestInACut = 5;
    private const double LeastCoveredShare = 0.8;

    public static void Add(MeasureReportBuilder report, IReadOnlyList<PatternScan> scans)
    {
        var rows = new List<IReadOnlyList<string>>();
        foreach (var (index, scan) in scans.Index())
        {
            var readings = scan.Readings;
            var frequency = readings[0].Frequency!.Value;
            var scale = report.Model.PredictionScale(readings);
            var predicted = readings.ConvertAll(reading =>
                reading with
                {
                    Value = scale * report.Model.Predict(reading),
                }
            );
            if (TryMetrics(report, readings) is not { } measured || TryMetrics(report, predicted) is not { } expected)
            {
                report.Sentences.Add(
                    $"{scan.Name}: its directions form neither a cut nor a whole grid, so it has no pattern plot."
                );
                continue;
            }

            report.Spheres.Add(
                new SphereValues(
                    scan.Name,
                    frequency.Hertz,
                    measured.Peak.Theta.Degrees,
                    measured.Peak.Phi.Degrees,
                    measured.PeakDb,
                    measured.SidelobeDb,
                    measured.DirectivityDbi,
                    measured.CoveredShare
                )
            );
            rows.Add(Row(scan.Name, "measured", measured));
            rows.Add(Row("", report.ModelName(frequency), expected));
            AddCaveats(report, scan.Name, measured);
            if (index < MostMaps)
            {
                AddMaps(report, scan, predicted, measured.PeakDb);
            }
        }

        if (rows.Count == 0)
        {
            return;
        }

        report.Tables.Add(
            new ReportTable(
                [
                    "pattern",
                    "",
                    "peak θ (°)",
                    "peak φ (°)",
                    $"peak ({report.Scale.Unit})",
                    "sidelobe (dB)",
                    "directivity (dBi)",
                ],
                rows
            )
        );
        AddCutThroughPeak(report, scans);
    }

    /// <summary>The measured and the predicted map, on one colour scale.</summary>
    private static void AddMaps(MeasureReportBuilder report, PatternScan scan, List<Reading> predicted, double peakDb)
    {
        var offset = report.Scale.PlotOffsetDb(peakDb);
        var floor = MeasureReportBuilder.PlotFloor(
            scan.Readings.Select(reading => Decibels.OfPower(report.Power(reading)) - offset)
        );
        var model = report.ModelName(scan.Readings[0].Frequency);
        ColourMap?[] maps =
        [
            TryMap(report, $"{scan.Name}, measured.", scan.Readings, offset),
            TryMap(report, $"{scan.Name}, {model}.", predicted, offset),
        ];
        report.Figures.AddRange(
            maps.OfType<ColourMap>().Select(map => map with { Floor = floor, Ceiling = peakDb - offset })
        );
    }

    private static void AddCutThroughPeak(MeasureReportBuilder report, IReadOnlyList<PatternScan> scans)
    {
        var plane = CutPlane.Through(
            Direction.FromDegrees(report.Spheres[0].PeakThetaDeg, report.Spheres[0].PeakPhiDeg)
        );

        // Broadside lies in every plane, and was measured once for each.
        bool IsInPlane(Reading reading) =>
            plane.Contains(reading.Direction) && CutPlane.Through(reading.Direction) == plane;
        var cuts = scans
            .Select(scan => scan with { Readings = scan.Readings.FindAll(IsInPlane) })
            .Where(scan =>
                scan.Readings.DistinctBy(reading => plane.AngleOf(reading.Direction)).Count() >= FewestInACut
            )
            .ToArray();
        if (cuts.Length > 0)
        {
            CutSection.Add(report, plane, cuts);
        }
    }

    private static SphereMetrics? TryMetrics(MeasureReportBuilder report, List<Reading> readings)
    {
        try
        {
            return SphereMetrics.Of(
                readings.ConvertAll(reading => reading.Direction),
                readings.ConvertAll(report.Power)
            );
        }
        catch (InputException)
        {
            return null;
        }
    }

    private static string[] Row(string name, string source, SphereMetrics sphere) =>
        [
            name,
            source,
            MeasureReportBuilder.Cell(sphere.Peak.Theta.Degrees),
            MeasureReportBuilder.Cell(sphere.Peak.Phi.Degrees),
            MeasureReportBuilder.Cell(sphere.PeakDb),
            MeasureReportBuilder.Cell(sphere.SidelobeDb),
            MeasureReportBuilder.Cell(sphere.DirectivityDbi),
        ];

    private static void AddCaveats(MeasureReportBuilder report, string name, SphereMetrics sphere)
    {
        if (sphere.IsCoarse)
        {
            report.Warnings.Add(
                $"{name}: the angles are too far apart for this beam, so its figures are rough; use a finer step."
            );
        }

        var covers =
            Invariant($"The directions cover {100 * sphere.CoveredShare:F0}% of the front hemisphere, ")
            + "and directivity takes nothing to radiate elsewhere";
        if (sphere.CoveredShare < LeastCoveredShare)
        {
            report.Warnings.Add(covers + ", so it is too high.");
        }
        else if (report.Spheres.Count == 1)
        {
            report.Sentences.Add(covers + ".");
        }
    }

    /// <summary>
    /// A map over theta and phi, or over azimuth and elevation, whichever the directions are a grid of; null if they
    /// are neither.
    /// </summary>
    private static ColourMap? TryMap(MeasureReportBuilder report, string caption, List<Reading> readings, double offset)
    {
        foreach (var mount in Enum.GetValues<TableMount>())
        {
            var levels = readings.ToLookup(
                reading => Rounded(mount.AxesOf(reading.Direction)),
                reading => Decibels.OfPower(report.Power(reading)) - offset
            );
            double[] firsts = [.. levels.Select(cell => cell.Key.First).Distinct().Order()];
            double[] seconds = [.. levels.Select(cell => cell.Key.Second).Distinct().Order()];

            // Directions count as a grid if they fill at least half of its cells.
            var isGrid = (long)firsts.Length * seconds.Length <= 2 * levels.Count;
            if (!isGrid)
            {
                continue;
            }

            double MeanLevel(double first, double second) =>
                levels[(first, second)].DefaultIfEmpty(double.NaN).Average();
            var values = Array.ConvertAll(firsts, first =>
                Array.ConvertAll(seconds, second => MeanLevel(first, second))
            );
            var isPolar = mount == TableMount.ThetaPhi;
            return new ColourMap(
                caption,
                isPolar ? "φ (°)" : "elevation (°)",
                isPolar ? "θ (°)" : "azimuth (°)",
                report.Scale.GainTitle,
                seconds,
                firsts,
                values
            );
        }

        return null;
    }

    /// <summary>To a thousandth of a degree. Adding 0 turns -0 into 0.</summary>
    private static (double First, double Second) Rounded((double First, double Second) axes) =>
        (Math.Round(axes.First, 3) + 0.0, Math.Round(axes.Second, 3) + 0.0);
}
