using Hil.Bench.Measuring;
using Hil.Bench.Procedures;
using Hil.Bench.Store;
using Hil.Core.Input;
using Hil.Reports;
using static System.FormattableString;

namespace Hil.Host.Runs;

/// <summary>
/// Makes a run's files from the store: the reports and calibrations in its folder, and its procedure's output.
/// </summary>
internal sealed class RunFiles(StoredRun run, ProcedureRegistry procedures)
{
    public StoredRun Run => run;

    public RunReport Report { get; } = new(run, procedures);

    public string ReportPath => Path.Combine(run.Folder, "report.html");

    public void WriteToRunFolder(CancellationToken cancellationToken)
    {
        var kind = run.Summary().Kind;
        var calibratedAps = kind is RunKind.Run or RunKind.Calibration ? run.CalibratedAps() : [];

        // The page of a single calibration is the run's own report.
        var needsPageForEach = kind == RunKind.Calibration && calibratedAps.Count > 1;
        foreach (var ap in calibratedAps)
        {
            cancellationToken.ThrowIfCancellationRequested();
            var stem = Path.Combine(run.Folder, Invariant($"ap{ap}.calibration"));
            TextFile.Write(stem + ".json", run.CalibrationJson(ap)!);
            if (needsPageForEach)
            {
                TextFile.Write(stem + ".html", Report.CalibrationToHtml(ap));
            }
        }

        TextFile.Write(ReportPath, Report.ToHtml());
    }

    /// <summary>The HTML report of one AP's calibration, or without an AP that of the run.</summary>
    public string Page(int? ap) => ap is null ? Report.ToHtml() : Report.CalibrationToHtml(ap.Value);

    /// <summary>What <c>--out</c> writes as CSV.</summary>
    public void WriteOutput(TextWriter writer)
    {
        if (procedures.Find(run.Summary().Procedure) is SurfaceProcedure procedure)
        {
            procedure.WriteOutput(run, writer);
        }
        else
        {
            MeasuredRows.Write(run, writer);
        }
    }
}
