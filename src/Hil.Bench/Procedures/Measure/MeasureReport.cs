using Hil.Bench.Files;
using Hil.Bench.Measuring;
using Hil.Bench.Procedures.Reports;
using Hil.Bench.Store;
using Hil.Core.Channels;
using Hil.Core.Surfaces;
using static System.FormattableString;

namespace Hil.Bench.Procedures.Measure;

/// <summary>
/// Chooses what to show of a measurement: a list, a cut or a sphere, and what changes with frequency.
/// </summary>
internal static class MeasureReport
{
    private const int FewestDirections = 5;

    public static ProcedureReport Create(StoredRun run)
    {
        var result = run.Result<MeasureResult>();
        var scale = LevelScale.Of(run, result?.Reference);
        var list = ListReport.Create(run, scale);
        if (MeasuredRows.ApOf(run) is not { } ap)
        {
            return list;
        }

        var bench = BenchFile.Of(run);
        var surface = bench.StationOf(ap).Surface;
        var (scans, hasMore) = PatternScan.Of(run);
        var report = new MeasureReportBuilder(scale, new ReadingModel(run, bench, ap), result?.NoisePower);
        var atCarrier = scans
            .Select(scan => scan.Near(surface.Frequency))
            .Where(scan => scan.Readings.DistinctBy(reading => reading.Direction).Count() >= FewestDirections)
            .ToArray();
        var cut =
            atCarrier.Length > 0
                ? CutPlane.Of([.. atCarrier.SelectMany(scan => scan.Readings).Select(reading => reading.Direction)])
                : null;
        if (cut is not null)
        {
            CutSection.Add(report, cut, atCarrier);
        }
        else if (atCarrier.Length > 0)
        {
            SphereSection.Add(report, atCarrier);
        }

        FrequencySection.Add(report, cut, scans);
        var isScan = report.Figures.Count > 0;
        if (isScan)
        {
            AddRemarks(report, surface, bench, hasMore || scans.Any(scan => scan.IsCutShort));
        }

        var values = (ListValues)list.Values!;
        return new ProcedureReport
        {
            // The list's first sentence names the strongest row, which says nothing new beside a scan.
            Sentences = [.. report.Sentences, .. list.Sentences.Skip(isScan ? 1 : 0)],
            Warnings = [.. report.Warnings.Distinct(), .. list.Warnings],
            Tables = report.Tables,
            Figures = isScan && !hasMore ? report.Figures : [.. report.Figures, .. list.Figures],
            Values = new
            {
                values.Unit,
                IsRelative = scale.Reference is null,
                HasPhase = MeasuredRows.ChunksOf(run).First().Coherence == Coherence.Throughout,
                values.Readings,
                values.StrongestRow,
                values.StrongestLevel,
                values.PredictionErrorDb,
                values.GainChangeDb,
                report.Cuts,
                report.Spheres,
                report.Squints,
            },
        };
    }

    private static void AddRemarks(MeasureReportBuilder report, Surface surface, BenchFile bench, bool isPartial)
    {
        report.Sentences.Add(
            report.Scale.Reference is { } horn
                ? $"Gains are in dBi, by substitution for the horn of run {horn.RunId}."
                : "Levels are relative: they include the range's loss. For dBi, measure a horn with hil reference."
        );
        if (isPartial)
        {
            report.Sentences.Add(
                Invariant($"Only the first {PatternScan.MostPatterns} patterns, ")
                    + "or the beginning of a very long scan, are analysed here."
            );
        }

        var layout = surface.Layout;
        var diagonal = double.Hypot(
            layout.RadiatorX.Max() - layout.RadiatorX.Min(),
            layout.RadiatorY.Max() - layout.RadiatorY.Min()
        );

        // The Fraunhofer distance, 2 D^2 / wavelength.
        var farField = 2 * diagonal * diagonal / surface.Wavelength.Meters;
        if (bench.SourceDistance?.Meters < farField)
        {
            report.Warnings.Add(
                Invariant($"The source is at {bench.SourceDistance.Value.Meters:0.##} m ")
                    + Invariant($"and the far field begins at {farField:0.##} m, ")
                    + "so these are not the far-field pattern and gain."
            );
        }
    }
}
