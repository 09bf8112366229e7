using Hil.Bench.Procedures.Reports;
using Hil.Calibration.Measurements;
using Hil.Calibration.Radiation;
using Hil.Core.Input;
using Hil.Core.Surfaces;
using static System.FormattableString;

namespace Hil.Bench.Procedures.Measure;

/// <summary>
/// Patterns that were measured over two angles: maps, directivity, and the cut through the first one's peak.
/// </summary>
internal static class SphereSection
{
    private const int MostMaps = 2;
    private const int FewestInACut = 5;
    private const double LeastCoveredShare = 0.8;

    public static void Add(ReportDraft draft, IReadOnlyList<PatternScan> scans)
    {
        var rows = new List<IReadOnlyList<string>>();
        foreach (var (index, scan) in scans.Index())
        {
            var readings = scan.Readings;
            var frequency = readings[0].Frequency!.Value;
            var scale = draft.Model.Scale(readings);
            var predicted = readings.ConvertAll(reading =>
                reading with
                {
                    Value = scale * draft.Model.Predict(reading),
                }
            );
            if (TryMetrics(draft, readings) is not { } measured || TryMetrics(draft, predicted) is not { } expected)
            {
                draft.Sentences.Add(
                    $"{scan.Name}: its directions form neither a cut nor a whole grid, so it has no pattern plot."
                );
                continue;
            }

            draft.Spheres.Add(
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
            rows.Add(Row("", draft.ModelName(frequency), expected));
            Doubt(draft, scan.Name, measured);
            if (index < MostMaps)
            {
                var offset = draft.Scale.Reference is null ? measured.PeakDb : 0;
                var floor = ReportDraft.Floor(
                    readings.Select(reading => Decibels.OfPower(draft.Power(reading)) - offset)
                );
                var maps = Map(draft, $"{scan.Name}, measured.", readings, offset)
                    .Concat(Map(draft, $"{scan.Name}, {draft.ModelName(frequency)}.", predicted, offset));
                draft.Figures.AddRange(
                    maps.Select(map => map with { Floor = floor, Ceiling = measured.PeakDb - offset })
                );
            }
        }

        if (rows.Count == 0)
        {
            return;
        }

        draft.Tables.Add(
            new ReportTable(
                [
                    "pattern",
                    "",
                    "peak θ (°)",
                    "peak φ (°)",
                    $"peak ({draft.Scale.Unit})",
                    "sidelobe (dB)",
                    "directivity (dBi)",
                ],
                rows
            )
        );
        var plane = CutPlane.Through(Direction.FromDegrees(draft.Spheres[0].PeakThetaDeg, draft.Spheres[0].PeakPhiDeg));
        // Broadside lies in every plane, and was measured once for each.
        bool IsInPlane(Reading reading) =>
            plane.Holds(reading.Direction) && CutPlane.Through(reading.Direction) == plane;
        var cuts = scans
            .Select(scan => scan with { Readings = scan.Readings.FindAll(IsInPlane) })
            .Where(scan =>
                scan.Readings.DistinctBy(reading => plane.AngleOf(reading.Direction)).Count() >= FewestInACut
            )
            .ToArray();
        if (cuts.Length > 0)
        {
            CutSection.Add(draft, plane, cuts);
        }
    }

    private static SphereMetrics? TryMetrics(ReportDraft draft, List<Reading> readings)
    {
        try
        {
            return SphereMetrics.Of(
                readings.ConvertAll(reading => reading.Direction),
                readings.ConvertAll(draft.Power)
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
            ReportDraft.Cell(sphere.Peak.Theta.Degrees),
            ReportDraft.Cell(sphere.Peak.Phi.Degrees),
            ReportDraft.Cell(sphere.PeakDb),
            ReportDraft.Cell(sphere.SidelobeDb),
            ReportDraft.Cell(sphere.DirectivityDbi),
        ];

    private static void Doubt(ReportDraft draft, string name, SphereMetrics sphere)
    {
        if (sphere.IsCoarse)
        {
            draft.Warnings.Add(
                $"{name}: the angles are too far apart for this beam, so its figures are rough; use a finer step."
            );
        }

        var covers =
            Invariant($"The directions cover {100 * sphere.CoveredShare:F0}% of the ")
            + "front hemisphere, and directivity takes nothing to radiate elsewhere";
        if (sphere.CoveredShare < LeastCoveredShare)
        {
            draft.Warnings.Add(covers + ", so it is too high.");
        }
        else if (draft.Spheres.Count == 1)
        {
            draft.Sentences.Add(covers + ".");
        }
    }

    /// <summary>Over theta and phi, or over azimuth and elevation, whichever the directions are a grid of.</summary>
    private static IEnumerable<ColourMap> Map(ReportDraft draft, string caption, List<Reading> readings, double offset)
    {
        foreach (var mount in Enum.GetValues<TableMount>())
        {
            var levels = readings.ToLookup(
                reading => Rounded(mount.AxesOf(reading.Direction)),
                reading => Decibels.OfPower(draft.Power(reading)) - offset
            );
            double[] firsts = [.. levels.Select(cell => cell.Key.First).Distinct().Order()];
            double[] seconds = [.. levels.Select(cell => cell.Key.Second).Distinct().Order()];
            if ((long)firsts.Length * seconds.Length <= 2 * levels.Count)
            {
                var isPolar = mount == TableMount.ThetaPhi;
                double[][] values =
                [
                    .. firsts.Select(first =>
                        Array.ConvertAll(seconds, second =>
                            levels[(first, second)].DefaultIfEmpty(double.NaN).Average()
                        )
                    ),
                ];
                return
                [
                    new ColourMap(
                        caption,
                        isPolar ? "φ (°)" : "elevation (°)",
                        isPolar ? "θ (°)" : "azimuth (°)",
                        draft.Scale.Reference is null ? "relative gain (dB)" : "gain (dBi)",
                        seconds,
                        firsts,
                        values
                    ),
                ];
            }
        }

        return [];
    }

    private static (double First, double Second) Rounded((double First, double Second) axes) =>
        (Math.Round(axes.First, 3) + 0.0, Math.Round(axes.Second, 3) + 0.0);
}
