using Hil.Bench.Calibrating;
using Hil.Bench.Store;
using Hil.Calibration.Results;
using Hil.Core.Input;
using Hil.Host.Calibration;
using Hil.Host.Reports;
using static System.FormattableString;

namespace Hil.Host.Runs;

/// <summary>The files in a run's folder. All can be made again from the store.</summary>
internal static class RunFiles
{
    /// <summary>Returns the path of the report.</summary>
    public static string Write(StoredRun run, CancellationToken cancellationToken)
    {
        var (kind, calibrated) = (run.Summary().Kind, run.CalibratedAps());
        foreach (var ap in kind == RunKind.Check ? [] : calibrated)
        {
            cancellationToken.ThrowIfCancellationRequested();
            var name = Path.Combine(run.Folder, Invariant($"ap{ap}.calibration"));
            TextFile.Write(name + ".json", run.CalibrationJson(ap)!);
            if (kind == RunKind.Calibration && calibrated.Count > 1)
            {
                TextFile.Write(name + ".html", Page(run, ap).ToString());
            }
        }

        TextFile.Write(ReportPath(run), Page(run, null).ToString());
        return ReportPath(run);
    }

    public static string ReportPath(StoredRun run) => Path.Combine(run.Folder, "report.html");

    /// <summary>The report on one AP's calibration, or on the run. A calibration of one surface is its own report.</summary>
    public static ReportPage Page(StoredRun run, int? ap)
    {
        ap ??= run.Summary().Kind == RunKind.Calibration && run.CalibratedAps() is [var only] ? only : null;
        return ap is { } chosen ? CalibrationReport.Create(Calibration(run, chosen), StoredMeasurements.Of(run, chosen)) : RunReport.Create(run);
    }

    public static SurfaceCalibration Calibration(StoredRun run, int ap) =>
        run.Calibration(ap)
        ?? throw new InputException(Invariant($"Run {run.Id} holds no calibration of AP {ap}; if it was cut short, use hil resume or hil runs fit."));
}
