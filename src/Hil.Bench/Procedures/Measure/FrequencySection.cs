using Hil.Bench.Procedures.Reports;
using Hil.Calibration.Measurements;
using Hil.Calibration.Radiation;
using MathNet.Numerics;
using static System.FormattableString;

namespace Hil.Bench.Procedures.Measure;

/// <summary>
/// The part of a measurement's report that shows what changes with frequency: the level at one direction, or the squint
/// of a beam in a cut.
/// </summary>
internal static class FrequencySection
{
    private const int FewestAngles = 5;

    public static void Add(MeasureReportBuilder report, CutPlane? cut, IReadOnlyList<PatternScan> scans)
    {
        var swept = scans
            .Where(scan => scan.Readings.Any(reading => !reading.Frequency.Equals(scan.Readings[0].Frequency)))
            .ToArray();
        if (swept.Length > 0 && cut is not null)
        {
            AddSquint(report, cut, swept);
        }
        else if (swept.Length > 0)
        {
            report.Figures.Add(
                new LinePlot(
                    "Each pattern against frequency, at its strongest direction.",
                    "frequency (GHz)",
                    report.Scale.Title,
                    [.. swept.Select(scan => StrongestLevels(report, scan))]
                )
            );
        }
    }

    private static IGrouping<double, Reading>[] ByFrequency(PatternScan scan) =>
        [.. scan.Readings.GroupBy(reading => reading.Frequency!.Value.Hertz).OrderBy(group => group.Key)];

    private static Curve StrongestLevels(MeasureReportBuilder report, PatternScan scan)
    {
        var groups = ByFrequency(scan);
        return new Curve(
            scan.Name,
            [.. groups.Select(group => group.Key / 1e9)],
            [.. groups.Select(group => Decibels.OfPower(group.Max(report.Power)))]
        );
    }

    private static void AddSquint(MeasureReportBuilder report, CutPlane cut, PatternScan[] scans)
    {
        var angleCurves = new List<Curve>();
        var levelCurves = new List<Curve>();
        foreach (var (index, scan) in scans.Index())
        {
            var groups = ByFrequency(scan).Where(group => group.Count() >= FewestAngles).ToArray();
            if (groups.Length < 2)
            {
                continue;
            }

            var peaks = TrackLobe(report, cut, groups);
            var gigahertz = Array.ConvertAll(groups, group => group.Key / 1e9);
            var angles = Array.ConvertAll(peaks, peak => peak.PeakDeg);
            var levels = Array.ConvertAll(peaks, peak => peak.PeakDb);

            // The least-squares line's slope, in degrees per gigahertz.
            var slope = Fit.Line(gigahertz, angles).B;
            report.Squints.Add(
                new SquintValues(scan.Name, Array.ConvertAll(groups, group => group.Key), angles, levels, slope)
            );
            report.Sentences.Add(
                Invariant($"{scan.Name}: the beam squints by {slope:F1}° for a gigahertz, from {angles[0]:F1}° ")
                    + Invariant($"at {gigahertz[0]:0.###} GHz to {angles[^1]:F1}° at {gigahertz[^1]:0.###} GHz.")
            );
            angleCurves.Add(new Curve(scan.Name, gigahertz, angles) { Colour = index });
            levelCurves.Add(new Curve(scan.Name, gigahertz, levels) { Colour = index });
            if (index == 0)
            {
                report.Figures.Add(AngleFrequencyMap(report, cut, scan.Name, groups, levels.Max()));
            }
        }

        if (angleCurves.Count > 0)
        {
            report.Figures.Add(
                new LinePlot(
                    "Squint: the direction of the lobe that is strongest at the middle frequency.",
                    "frequency (GHz)",
                    "peak direction (°)",
                    angleCurves
                )
            );
            report.Figures.Add(
                new LinePlot("The level at that peak.", "frequency (GHz)", report.Scale.Title, levelCurves)
            );
        }
    }

    /// <summary>
    /// Follows the strongest lobe of the middle frequency both ways, so that the curve does not jump to another lobe.
    /// </summary>
    private static CutMetrics[] TrackLobe(
        MeasureReportBuilder report,
        CutPlane cut,
        IGrouping<double, Reading>[] groups
    )
    {
        CutMetrics Metrics(IEnumerable<Reading> readings) =>
            CutMetrics.Of(
                [.. readings.Select(reading => cut.AngleOf(reading.Direction))],
                [.. readings.Select(report.Power)]
            );
        CutMetrics LobeNear(double angle, IEnumerable<Reading> readings)
        {
            var sorted = readings.OrderBy(reading => cut.AngleOf(reading.Direction)).ToArray();
            var nearest = sorted.Index().MinBy(entry => Math.Abs(cut.AngleOf(entry.Item.Direction) - angle)).Index;
            var top = NearestMaximum(Array.ConvertAll(sorted, report.Power), nearest);

            // Noise can stop the search short of the peak. If it ends within a quarter beamwidth of the strongest
            // lobe's peak, that lobe is taken.
            var strongest = Metrics(sorted);
            var isStrongest =
                Math.Abs(cut.AngleOf(sorted[top].Direction) - strongest.PeakDeg) <= strongest.BeamwidthDeg / 4;
            var topAndNeighbours = Math.Max(0, top - 1)..Math.Min(sorted.Length, top + 2);
            return isStrongest ? strongest : Metrics(sorted[topAndNeighbours]);
        }

        var peaks = new CutMetrics[groups.Length];
        var middle = groups.Length / 2;
        peaks[middle] = Metrics(groups[middle]);
        foreach (var step in new[] { -1, 1 })
        {
            for (var index = middle + step; index >= 0 && index < groups.Length; index += step)
            {
                peaks[index] = LobeNear(peaks[index - step].PeakDeg, groups[index]);
            }
        }

        return peaks;
    }

    /// <summary>The nearest maximum uphill.</summary>
    private static int NearestMaximum(double[] powers, int start)
    {
        var step = start + 1 < powers.Length && powers[start + 1] > powers[start] ? 1 : -1;
        var top = start;
        while (top + step >= 0 && top + step < powers.Length && powers[top + step] > powers[top])
        {
            top += step;
        }

        return top;
    }

    private static ColourMap AngleFrequencyMap(
        MeasureReportBuilder report,
        CutPlane cut,
        string name,
        IGrouping<double, Reading>[] groups,
        double peakDb
    )
    {
        var offset = report.Scale.PlotOffsetDb(peakDb);
        double[] angles = [.. groups[0].Select(reading => cut.AngleOf(reading.Direction)).Distinct().Order()];
        double[] Row(IEnumerable<Reading> readings)
        {
            var levels = readings.ToLookup(
                reading => cut.AngleOf(reading.Direction),
                reading => Decibels.OfPower(report.Power(reading)) - offset
            );
            return Array.ConvertAll(angles, angle => levels[angle].DefaultIfEmpty(double.NaN).Average());
        }

        var values = Array.ConvertAll(groups, Row);
        return new ColourMap(
            $"{name}, measured over angle and frequency.",
            cut.AngleTitle,
            "frequency (GHz)",
            report.Scale.GainTitle,
            angles,
            [.. groups.Select(group => group.Key / 1e9)],
            values
        )
        {
            Floor = MeasureReportBuilder.PlotFloor(values.SelectMany(row => row)),
        };
    }
}
