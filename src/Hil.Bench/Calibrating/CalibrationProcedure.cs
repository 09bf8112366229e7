using Hil.Bench.Files;
using Hil.Bench.Measuring;
using Hil.Bench.Procedures;
using Hil.Bench.Running;
using Hil.Bench.Stations;
using Hil.Bench.Store;
using Hil.Calibration.Plans;
using Hil.Core.Channels;
using Hil.Drivers;
using Microsoft.Extensions.Logging;
using static System.FormattableString;

namespace Hil.Bench.Calibrating;

/// <summary>Calibrates every chosen surface that the run has no calibration for.</summary>
internal sealed class CalibrationProcedure : Procedure
{
    public override string Name => "calibration";

    public override string Description => "Measure each surface and fit its model.";

    internal override RunKind Kind => RunKind.Calibration;

    /// <summary>Refuses now a plan that could not be carried out later.</summary>
    public static void RequirePossible(RunRequest request)
    {
        foreach (var station in Chosen(request.Session, request.Settings, except: request.Calibrations.Keys))
        {
            Plan(
                request.Session.Bench,
                request.Settings,
                station,
                station.Receiver.Capabilities.Coherence,
                int.MaxValue
            );
        }
    }

    public static async Task CalibrateAsync(RunContext context, CancellationToken cancellationToken)
    {
        var stations = Chosen(context.Session, context.Settings, except: context.Run.CalibratedAps());
        var forecasts = new System.Collections.Concurrent.ConcurrentBag<CalibrationForecast>();
        await context
            .ForEachAsync(
                stations,
                async (station, token) =>
                    forecasts.Add(
                        await ForecastAsync(context.Bench, context.Settings, station, token).ConfigureAwait(false)
                    ),
                cancellationToken
            )
            .ConfigureAwait(false);
        if (!forecasts.IsEmpty)
        {
            context.Logger.LogInformation("{Forecast}", CalibrationForecast.Sum(forecasts).ToString());
            await context
                .ForEachAsync(
                    stations.Intersect(context.Active),
                    (station, token) => SurfaceCalibrator.RunAsync(context, station, token),
                    cancellationToken
                )
                .ConfigureAwait(false);
        }
    }

    public static Station[] Chosen(BenchSession session, RunSettings settings, IEnumerable<int> except) =>
        [.. session.Stations.Where(station => station.Spec.IsAmong(settings.Aps) && !except.Contains(station.Spec.Ap))];

    /// <summary>Times a few exchanges with the station's devices, and leaves its source off.</summary>
    public static async Task<CalibrationForecast> ForecastAsync(
        BenchFile bench,
        RunSettings settings,
        Station station,
        CancellationToken cancellationToken
    )
    {
        using var turn = await station.TakeTurnAsync(cancellationToken).ConfigureAwait(false);
        var meter = await BlockMeter.CreateAsync(station, cancellationToken).ConfigureAwait(false);
        await station.SwitchSourceOffAsync(cancellationToken).ConfigureAwait(false);
        var plan = Plan(bench, settings, station, meter.Coherence, meter.Sweep.LargestBlock);
        return new CalibrationForecast(
            1,
            plan.ReadingCount,
            plan.Settings.Directions.Count,
            station.Spec.IsSimulated ? null : meter.Estimate(plan.Blocks, GateSettings.Of(bench, settings.Gate))
        );
    }

    /// <summary>The bench file's plan, with defaults that suit the station's devices.</summary>
    /// <exception cref="Core.Input.InputException">The devices cannot carry it out.</exception>
    public static CalibrationPlan Plan(
        BenchFile bench,
        RunSettings settings,
        Station station,
        Coherence coherence,
        int largestBlock
    )
    {
        var usual = new PlanSettings();
        var scan = station.Turntable is { } table
            ? (table.Axes == 1 ? PlanSettings.SingleAxisDirections : PlanSettings.TurntableDirections)
                .Where(station.CanReach)
                .ToArray()
            : [];
        var asked = (usual with { Directions = scan.Length > 0 ? scan : usual.Directions }).Override(bench.Plan);
        if (station.Turntable is null && asked.Directions.Count > 1)
        {
            throw (bench.Plan["directions"] ?? bench.Plan.Required("azimuth_elevation")).Error(
                Invariant($"has {asked.Directions.Count} entries, and {station.Spec.Name} ")
                    + "has no turntable; give the one direction in which its source stands"
            );
        }

        station.RequireReach(asked.Directions);
        foreach (var frequency in asked.Frequencies)
        {
            bench.Limits.RequireInBand(station.Spec.Name, frequency.Hertz);
        }

        GateSettings.Of(bench, settings.Gate)?.Require(bench, station, asked.Frequencies);
        station.RequireCalibrationPort();
        if (largestBlock < PlanSettings.SmallestBlock)
        {
            throw new DeviceException(
                station.Controller.Name,
                Invariant($"its list memory holds {largestBlock} patterns, and a block needs ")
                    + Invariant($"{PlanSettings.SmallestBlock}; set trigger_cable = false to step point by point.")
            );
        }

        return new CalibrationPlan(
            station.Spec.Surface,
            asked with
            {
                Receiver = coherence,
                LargestBlock = Math.Min(asked.LargestBlock, largestBlock),
                HighestLevel = station.Controller.Capabilities.HighestLevel,
                TargetErrorDb = settings.AccuracyDb ?? asked.TargetErrorDb,
            }
        );
    }

    internal override bool UsesCalibrations(RunSettings settings) => false;

    internal override void Check(RunRequest request) => RequirePossible(request);

    internal override async Task PerformAsync(RunContext context, CancellationToken cancellationToken)
    {
        await CalibrateAsync(context, cancellationToken).ConfigureAwait(false);
        if (context.FirstFault is { } fault)
        {
            throw new ProcedureException($"Not every surface was calibrated. {fault.Message}", fault);
        }
    }
}
