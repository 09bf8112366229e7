using Hil.Bench.Calibrating;
using Hil.Bench.Measuring;
using Hil.Bench.Procedures;
using Hil.Bench.Procedures.Reports;
using Hil.Bench.Store;
using Hil.Calibration.Results;
using Hil.Core.Input;
using Hil.Host.Calibration;
using Hil.Host.Reports;
using static System.FormattableString;

namespace Hil.Host.Runs;

/// <summary>A run's reports, and the files in its folder. All can be made again from the store.</summary>
internal sealed class RunFiles(StoredRun run, ProcedureRegistry procedures)
{
    private readonly Procedure? _procedure = procedures.Find(run.Summary().Procedure);

    public StoredRun Run => run;

    public string ReportPath => Path.Combine(run.Folder, "report.html");

    /// <summary>
    /// Null for the loop, a calibration and a check, which have pages of their own. Without its plugin a run is a list
    /// of readings.
    /// </summary>
    public ProcedureReport? Results => field ??= _procedure is null ? ListReport.Create(run) : _procedure.Report(run);

    /// <summary>Returns the path of the report.</summary>
    public string Write(CancellationToken cancellationToken)
    {
        var kind = run.Summary().Kind;
        var calibrated = run.CalibratedAps();
        foreach (var ap in kind is RunKind.Run or RunKind.Calibration ? calibrated : [])
        {
            cancellationToken.ThrowIfCancellationRequested();
            var name = Path.Combine(run.Folder, Invariant($"ap{ap}.calibration"));
            TextFile.Write(name + ".json", run.CalibrationJson(ap)!);
            if (kind == RunKind.Calibration && calibrated.Count > 1)
            {
                TextFile.Write(name + ".html", Page(ap).ToString());
            }
        }

        TextFile.Write(ReportPath, Page(null).ToString());
        return ReportPath;
    }

    /// <summary>
    /// The report on one AP's calibration, or on the run. A calibration of one surface is its own report.
    /// </summary>
    public ReportPage Page(int? ap)
    {
        ap ??= run.Summary().Kind == RunKind.Calibration && run.CalibratedAps() is [var only] ? only : null;
        if (ap is not { } chosen)
        {
            return RunReport.Create(run, Results);
        }

        // A run that only used a calibration does not have its readings.
        var calibration = Calibration(chosen);
        var origin = run.Store.Find(calibration.Conditions.GetValueOrDefault("run") ?? run.Id) ?? run;
        if (!origin.Groups().Any(group => group.Phase == Phase.Calibration && group.Ap == chosen))
        {
            throw new InputException(
                "The store does not have the readings behind the calibration "
                    + Invariant($"of AP {chosen} in run {run.Id}, which its report needs.")
            );
        }

        return CalibrationReport.Create(calibration, StoredMeasurements.Of(origin, chosen));
    }

    public SurfaceCalibration Calibration(int ap) =>
        run.Calibration(ap)
        ?? throw new InputException(
            Invariant(
                $"Run {run.Id} holds no calibration of AP {ap}; if it was cut short, use hil resume or hil runs fit."
            )
        );

    /// <summary>What <c>--out</c> writes as CSV.</summary>
    public void WriteOutput(TextWriter writer)
    {
        if (_procedure is SurfaceProcedure procedure)
        {
            procedure.WriteOutput(run, writer);
        }
        else
        {
            MeasuredRows.Write(run, writer);
        }
    }
}
