using Hil.Bench.Calibrating;
using Hil.Bench.Store;
using Hil.Calibration.Files;
using Hil.Host.Calibration;
using Hil.Host.Reports;
using static System.FormattableString;

namespace Hil.Host.Runs;

/// <summary>The files in a run's folder. All can be made again from the store.</summary>
internal static class RunFiles
{
    /// <summary>Returns the path of the page to open first.</summary>
    public static string Write(StoredRun run, CancellationToken cancellationToken)
    {
        var kind = run.Summary().Kind;
        var pages = new List<string>();
        foreach (var ap in kind == RunKind.Check ? [] : run.CalibratedAps())
        {
            cancellationToken.ThrowIfCancellationRequested();
            var name = Path.Combine(run.Folder, Invariant($"ap{ap}.calibration"));
            TextFile.Write(name + ".json", run.CalibrationJson(ap)!);
            if (kind == RunKind.Calibration)
            {
                TextFile.Write(name + ".html", CalibrationPage(run, ap).ToString());
                pages.Add(name + ".html");
            }
        }

        var report = Path.Combine(run.Folder, "report.html");
        TextFile.Write(report, RunReport.Create(run).ToString());
        return pages is [var only] ? only : report;
    }

    public static ReportPage CalibrationPage(StoredRun run, int ap)
    {
        var measurements = StoredMeasurements.Of(run, ap);
        return CalibrationReport.Create(
            run.Calibration(ap) ?? throw new Core.Input.InputException(Invariant($"Run {run.Id} ended before AP {ap} was fitted; use hil resume, or hil runs fit.")),
            measurements);
    }
}
