using Hil.Bench.Procedures.Reports;
using Hil.Calibration.Measurements;
using Hil.Calibration.Radiation;
using MathNet.Numerics;
using static System.FormattableString;

namespace Hil.Bench.Procedures.Measure;

/// <summary>What changes with frequency: the level at one direction, or the squint of a beam in a cut.</summary>
internal static class FrequencySection
{
    private const int FewestAngles = 5;

    public static void Add(ReportDraft draft, CutPlane? cut, IReadOnlyList<PatternScan> scans)
    {
        var swept = scans
            .Where(scan => scan.Readings.Any(reading => !reading.Frequency.Equals(scan.Readings[0].Frequency)))
            .ToArray();
        if (swept.Length > 0 && cut is not null)
        {
            AddSquint(draft, cut, swept);
        }
        else if (swept.Length > 0)
        {
            draft.Figures.Add(
                new LinePlot(
                    "Each pattern against frequency, at its strongest direction.",
                    "frequency (GHz)",
                    draft.Scale.Title,
                    [.. swept.Select(scan => Strongest(draft, scan))]
                )
            );
        }
    }

    private static IGrouping<double, Reading>[] ByFrequency(PatternScan scan) =>
        [.. scan.Readings.GroupBy(reading => reading.Frequency!.Value.Hertz).OrderBy(group => group.Key)];

    private static Curve Strongest(ReportDraft draft, PatternScan scan)
    {
        var groups = ByFrequency(scan);
        return new Curve(
            scan.Name,
            [.. groups.Select(group => group.Key / 1e9)],
            [.. groups.Select(group => Decibels.OfPower(group.Max(draft.Power)))]
        );
    }

    private static void AddSquint(ReportDraft draft, CutPlane cut, PatternScan[] scans)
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

            var peaks = Follow(draft, cut, groups);
            var gigahertz = Array.ConvertAll(groups, group => group.Key / 1e9);
            var angles = Array.ConvertAll(peaks, peak => peak.PeakDeg);
            var levels = Array.ConvertAll(peaks, peak => peak.PeakDb);

            var slope = Fit.Line(gigahertz, angles).B;
            draft.Squints.Add(
                new SquintValues(scan.Name, Array.ConvertAll(groups, group => group.Key), angles, levels, slope)
            );
            draft.Sentences.Add(
                Invariant($"{scan.Name}: the beam squints by {slope:F1}° for a gigahertz, from {angles[0]:F1}° ")
                    + Invariant($"at {gigahertz[0]:0.###} GHz to {angles[^1]:F1}° at {gigahertz[^1]:0.###} GHz.")
            );
            angleCurves.Add(new Curve(scan.Name, gigahertz, angles) { Colour = index });
            levelCurves.Add(new Curve(scan.Name, gigahertz, levels) { Colour = index });
            if (index == 0)
            {
                draft.Figures.Add(Map(draft, cut, scan.Name, groups, levels.Max()));
            }
        }

        if (angleCurves.Count > 0)
        {
            draft.Figures.Add(
                new LinePlot(
                    "Squint: the direction of the lobe that is strongest at the middle frequency.",
                    "frequency (GHz)",
                    "peak direction (°)",
                    angleCurves
                )
            );
            draft.Figures.Add(
                new LinePlot("The level at that peak.", "frequency (GHz)", draft.Scale.Title, levelCurves)
            );
        }
    }

    /// <summary>
    /// Follows the strongest lobe of the middle frequency both ways, so that the curve does not jump to another lobe.
    /// </summary>
    private static CutMetrics[] Follow(ReportDraft draft, CutPlane cut, IGrouping<double, Reading>[] groups)
    {
        CutMetrics Metrics(IEnumerable<Reading> readings) =>
            CutMetrics.Of(
                [.. readings.Select(reading => cut.AngleOf(reading.Direction))],
                [.. readings.Select(draft.Power)]
            );
        var peaks = new CutMetrics[groups.Length];
        var middle = groups.Length / 2;
        peaks[middle] = Metrics(groups[middle]);
        foreach (var step in new[] { -1, 1 })
        {
            for (var index = middle + step; index >= 0 && index < groups.Length; index += step)
            {
                var lobes = groups[index].OrderBy(reading => cut.AngleOf(reading.Direction)).ToArray();
                var last = peaks[index - step].PeakDeg;
                var top = Climb(
                    Array.ConvertAll(lobes, draft.Power),
                    lobes.Index().MinBy(entry => Math.Abs(cut.AngleOf(entry.Item.Direction) - last)).Index
                );
                var whole = Metrics(lobes);

                // Noise can stop a climb short, so a strongest lobe that it ended in is taken whole.
                var isStrongest = Math.Abs(cut.AngleOf(lobes[top].Direction) - whole.PeakDeg) <= whole.BeamwidthDeg / 4;
                peaks[index] = isStrongest
                    ? whole
                    : Metrics(lobes[Math.Max(0, top - 1)..Math.Min(lobes.Length, top + 2)]);
            }
        }

        return peaks;
    }

    /// <summary>The nearest maximum uphill.</summary>
    private static int Climb(double[] powers, int start)
    {
        var step = start + 1 < powers.Length && powers[start + 1] > powers[start] ? 1 : -1;
        var top = start;
        while (top + step >= 0 && top + step < powers.Length && powers[top + step] > powers[top])
        {
            top += step;
        }

        return top;
    }

    private static ColourMap Map(
        ReportDraft draft,
        CutPlane cut,
        string name,
        IGrouping<double, Reading>[] groups,
        double peakDb
    )
    {
        var offset = draft.Scale.Reference is null ? peakDb : 0;
        double[] angles = [.. groups[0].Select(reading => cut.AngleOf(reading.Direction)).Distinct().Order()];
        double[] Row(IEnumerable<Reading> readings)
        {
            var levels = readings.ToLookup(
                reading => cut.AngleOf(reading.Direction),
                reading => Decibels.OfPower(draft.Power(reading)) - offset
            );
            return Array.ConvertAll(angles, angle => levels[angle].DefaultIfEmpty(double.NaN).Average());
        }

        var values = Array.ConvertAll(groups, Row);
        return new ColourMap(
            $"{name}, measured over angle and frequency.",
            cut.AngleTitle,
            "frequency (GHz)",
            draft.Scale.Reference is null ? "relative gain (dB)" : "gain (dBi)",
            angles,
            [.. groups.Select(group => group.Key / 1e9)],
            values
        )
        {
            Floor = ReportDraft.Floor(values.SelectMany(row => row)),
        };
    }
}
