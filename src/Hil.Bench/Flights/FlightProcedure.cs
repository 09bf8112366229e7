using Hil.Bench.Calibrating;
using Hil.Bench.Files;
using Hil.Bench.Procedures;
using Hil.Bench.Running;
using Hil.Bench.Store;
using Hil.Calibration.Results;

namespace Hil.Bench.Flights;

/// <summary><c>hil run</c>: the association loop, after any calibration that it was asked to make.</summary>
internal sealed class FlightProcedure : Procedure
{
    public override string Name => "run";

    public override string Description => "Probe, associate, configure and measure in every interval of the flight.";

    internal override RunKind Kind => RunKind.Run;

    internal override void Validate(RunSettings settings, BenchFile bench)
    {
        base.Validate(settings, bench);
        FlightClearance.Require(bench.Scenario, settings.Hold);
    }

    internal override Dictionary<int, SurfaceCalibration> ChooseCalibrations(
        CalibrationChoice choice,
        RunSettings settings
    ) => choice.Named(settings.CalibrationRun);

    internal override void Check(RunRequest request)
    {
        FlightRequirements.Check(request.Session, request.Settings);
        if (Calibrates(request.Settings))
        {
            CalibrationProcedure.RequirePossible(request);
        }
    }

    internal override async Task PerformAsync(RunContext context, CancellationToken cancellationToken)
    {
        if (Calibrates(context.Settings) && context.Run.IntervalCount() == 0)
        {
            await CalibrationProcedure.CalibrateAsync(context, cancellationToken).ConfigureAwait(false);
        }

        var calibrated = context.Run.CalibratedAps();
        var nominal = context
            .ActiveStations.Where(station => !calibrated.Contains(station.Spec.Ap))
            .Select(station => station.Spec.Name)
            .ToArray();
        if (calibrated.Count > 0 && nominal.Length > 0)
        {
            context.Note(
                $"There is no calibration of {string.Join(", ", nominal)}, so the nominal model is used there.",
                warning: true
            );
        }

        await new FlightLoop(context).RunAsync(cancellationToken).ConfigureAwait(false);
    }

    private static bool Calibrates(RunSettings settings) => settings is { Calibrate: true, IgnoreCalibration: false };
}
