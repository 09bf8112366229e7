using Hil.Bench.Calibrating;
using Hil.Bench.Procedures;
using Hil.Bench.Procedures.Reports;
using Hil.Bench.Store;
using Hil.Calibration.Results;
using Hil.Core.Input;
using Hil.Reports.Runs;
using static System.FormattableString;

namespace Hil.Reports;

/// <summary>
/// The reports of a stored run, finished or not. They are made from the store alone, and need no device.
/// </summary>
/// <param name="run">Its store must stay open while the report is in use.</param>
/// <param name="procedures">Where the run's procedure is looked up. Default: the built-in procedures.</param>
public sealed class RunReport(StoredRun run, ProcedureRegistry? procedures = null)
{
    private readonly Procedure? _procedure = (procedures ?? ProcedureRegistry.BuiltIn).Find(run.Summary().Procedure);

    /// <summary>
    /// The sentences, tables and figures that the run's procedure reports, worked out on first use. They are null for a
    /// flight, a calibration and a check. A run whose procedure is not registered is shown as a list of readings.
    /// </summary>
    public ProcedureReport? Results => field ??= _procedure is null ? ListReport.Create(run) : _procedure.Report(run);

    /// <summary>
    /// The run as one self-contained HTML page. For a run that calibrated one surface, it is that calibration's page.
    /// </summary>
    public string ToHtml()
    {
        if (run.Summary().Kind == RunKind.Calibration && run.CalibratedAps() is [var onlyAp])
        {
            return CalibrationToHtml(onlyAp);
        }

        return RunPage.Create(run, Results).ToHtml();
    }

    /// <summary>The calibration that the run made or used for one AP, as one self-contained HTML page.</summary>
    /// <exception cref="InputException">
    /// The run has no calibration of that AP, or the store lacks the readings that it was fitted to.
    /// </exception>
    public string CalibrationToHtml(int ap)
    {
        var calibration = RequireCalibration(ap);

        // A run that only used a calibration does not have its readings.
        var measuringRun = run.Store.Find(calibration.Conditions.GetValueOrDefault("run") ?? run.Id) ?? run;
        if (!measuringRun.Groups().Any(group => group.Phase == Phase.Calibration && group.Ap == ap))
        {
            throw new InputException(
                "The store does not have the readings behind the calibration "
                    + Invariant($"of AP {ap} in run {run.Id}, which its report needs.")
            );
        }

        return CalibrationReport.ToHtml(calibration, StoredMeasurements.Of(measuringRun, ap));
    }

    internal SurfaceCalibration RequireCalibration(int ap) =>
        run.Calibration(ap)
        ?? throw new InputException(
            Invariant($"Run {run.Id} holds no calibration of AP {ap}; ")
                + "if it was cut short, use hil resume or hil runs fit."
        );
}
