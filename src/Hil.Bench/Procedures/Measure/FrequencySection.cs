using Hil.Bench.Procedures.Reports;
using Hil.Calibration.Measurements;
using Hil.Calibration.Radiation;
using MathNet.Numerics.Statistics;
using static System.FormattableString;

namespace Hil.Bench.Procedures.Measure;

/// <summary>What changes with frequency: the level at one direction, or the squint of a beam in a cut.</summary>
internal static class FrequencySection
{
    private const int FewestAngles = 5;

    public static void Add(ReportDraft draft, CutPlane? cut, IReadOnlyList<PatternScan> scans)
    {
        var swept = scans.Where(scan => scan.Readings.Any(reading => !reading.Frequency.Equals(scan.Readings[0].Frequency))).ToArray();
        if (swept.Length > 0 && cut is not null)
        {
            AddSquint(draft, cut, swept);
        }
        else if (swept.Length > 0)
        {
            draft.Figures.Add(new LinePlot("Each pattern against frequency, at its strongest direction.", "frequency (GHz)", draft.Scale.Title,
                [.. swept.Select(scan => Strongest(draft, scan))]));
        }
    }

    private static IGrouping<double, Reading>[] ByFrequency(PatternScan scan) =>
        [.. scan.Readings.GroupBy(reading => reading.Frequency!.Value.Hertz).OrderBy(group => group.Key)];

    private static Curve Strongest(ReportDraft draft, PatternScan scan)
    {
        var groups = ByFrequency(scan);
        return new Curve(scan.Name, [.. groups.Select(group => group.Key / 1e9)], [.. groups.Select(group => Decibels.OfPower(group.Max(draft.Power)))]);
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

            CutMetrics Metrics(IEnumerable<Reading> readings) =>
                CutMetrics.Of([.. readings.Select(reading => cut.AngleOf(reading.Direction))], [.. readings.Select(draft.Power)]);
            var peaks = Array.ConvertAll(groups, Metrics);
            var gigahertz = Array.ConvertAll(groups, group => group.Key / 1e9);
            var angles = Array.ConvertAll(peaks, peak => peak.PeakDeg);
            var levels = Array.ConvertAll(peaks, peak => peak.PeakDb);

            // The median passes over a frequency at which another lobe is the strongest.
            var slope = Enumerable.Range(1, groups.Length - 1).Select(i => (angles[i] - angles[i - 1]) / (gigahertz[i] - gigahertz[i - 1])).Median();
            draft.Squints.Add(new SquintValues(scan.Name, Array.ConvertAll(groups, group => group.Key), angles, levels, slope));
            draft.Sentences.Add(Invariant($"{scan.Name}: the beam squints by {slope:F1}° for a gigahertz, from {angles[0]:F1}° at {gigahertz[0]:0.###} GHz to {angles[^1]:F1}° at {gigahertz[^1]:0.###} GHz."));
            angleCurves.Add(new Curve(scan.Name, gigahertz, angles) { Colour = index });
            levelCurves.Add(new Curve(scan.Name, gigahertz, levels) { Colour = index });
            if (index == 0)
            {
                draft.Figures.Add(Map(draft, cut, scan.Name, groups, levels.Max()));
            }
        }

        if (angleCurves.Count > 0)
        {
            draft.Figures.Add(new LinePlot("Squint: where the measured beam peaks.", "frequency (GHz)", "peak direction (°)", angleCurves));
            draft.Figures.Add(new LinePlot("The level at that peak.", "frequency (GHz)", draft.Scale.Title, levelCurves));
        }
    }

    private static ColourMap Map(ReportDraft draft, CutPlane cut, string name, IGrouping<double, Reading>[] groups, double peakDb)
    {
        var offset = draft.Scale.Reference is null ? peakDb : 0;
        double[] angles = [.. groups[0].Select(reading => cut.AngleOf(reading.Direction)).Distinct().Order()];
        double[] Row(IEnumerable<Reading> readings)
        {
            var levels = readings.ToLookup(reading => cut.AngleOf(reading.Direction), reading => Decibels.OfPower(draft.Power(reading)) - offset);
            return Array.ConvertAll(angles, angle => levels[angle].DefaultIfEmpty(double.NaN).Average());
        }

        return new ColourMap($"{name}, measured over angle and frequency.", cut.AngleTitle, "frequency (GHz)",
            draft.Scale.Reference is null ? "relative gain (dB)" : "gain (dBi)", angles, [.. groups.Select(group => group.Key / 1e9)], [.. groups.Select(Row)])
        {
            Floor = Math.Round(peakDb - offset - ReportDraft.RangeDb),
        };
    }
}
