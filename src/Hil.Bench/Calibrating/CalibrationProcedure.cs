using System.Collections.Concurrent;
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
        foreach (var station in ChosenStations(request.Session, request.Settings, except: request.Calibrations.Keys))
        {
            var coherence = station.Receiver.Capabilities.Coherence;
            CreatePlan(request.Session.Bench, request.Settings, station, coherence, largestBlock: int.MaxValue);
        }
    }

    /// <summary>Logs how long it will take, and then calibrates the stations side by side.</summary>
    public static async Task CalibrateAsync(RunContext context, CancellationToken cancellationToken)
    {
        var stations = ChosenStations(context.Session, context.Settings, except: context.Run.CalibratedAps());
        var forecasts = new ConcurrentBag<CalibrationForecast>();
        async Task AddForecastAsync(Station station, CancellationToken token) =>
            forecasts.Add(await ForecastAsync(context.Bench, context.Settings, station, token).ConfigureAwait(false));
        await context.ForEachAsync(stations, AddForecastAsync, cancellationToken).ConfigureAwait(false);
        if (forecasts.IsEmpty)
        {
            return;
        }

        context.Logger.LogInformation("{Forecast}", CalibrationForecast.Sum(forecasts).ToString());
        Task CalibrateOneAsync(Station station, CancellationToken token) =>
            SurfaceCalibrator.RunAsync(context, station, token);
        await context
            .ForEachAsync(stations.Intersect(context.ActiveStations), CalibrateOneAsync, cancellationToken)
            .ConfigureAwait(false);
    }

    public static Station[] ChosenStations(BenchSession session, RunSettings settings, IEnumerable<int> except) =>
        [.. session.Stations.Where(station => station.Spec.IsAmong(settings.Aps) && !except.Contains(station.Spec.Ap))];

    /// <summary>Times a few exchanges with the station's devices, and leaves its source off.</summary>
    public static async Task<CalibrationForecast> ForecastAsync(
        BenchFile bench,
        RunSettings settings,
        Station station,
        CancellationToken cancellationToken
    )
    {
        using var sharedDevices = await station.SharedDevices.AcquireAsync(cancellationToken).ConfigureAwait(false);
        var meter = await BlockMeter.CreateAsync(station, cancellationToken).ConfigureAwait(false);
        await station.Tone.SwitchOffAsync(cancellationToken).ConfigureAwait(false);
        var plan = CreatePlan(bench, settings, station, meter.Coherence, meter.Sweep.LargestBlock);
        return new CalibrationForecast(
            1,
            plan.ReadingCount,
            plan.Settings.Directions.Count,
            station.Spec.IsSimulated ? null : meter.EstimateDuration(plan.Blocks, GateSettings.Of(bench, settings.Gate))
        );
    }

    /// <summary>The bench file's plan, with defaults that suit the station's devices.</summary>
    /// <exception cref="Core.Input.InputException">The devices cannot carry it out.</exception>
    public static CalibrationPlan CreatePlan(
        BenchFile bench,
        RunSettings settings,
        Station station,
        Coherence coherence,
        int largestBlock
    )
    {
        var asked = DefaultSettings(station).Override(bench.CalibrationTable);
        if (station.Turntable is null && asked.Directions.Count > 1)
        {
            var directions = bench.CalibrationTable["directions"]
                ?? bench.CalibrationTable.Required("azimuth_elevation");
            throw directions.Error(
                Invariant($"has {asked.Directions.Count} entries, and {station.Spec.Name} has no turntable; ")
                    + "give the one direction in which its source stands"
            );
        }

        station.Positioner.RequireReach(asked.Directions);
        foreach (var frequency in asked.Frequencies)
        {
            bench.Limits.RequireInBand(station.Spec.Name, frequency.Hertz);
        }

        GateSettings.Of(bench, settings.Gate)?.Require(bench, station, asked.Frequencies);
        station.Ports.RequireCalibrationPort();
        if (largestBlock < PlanSettings.SmallestBlock)
        {
            throw new DeviceException(
                station.Controller.Name,
                Invariant($"its list memory holds {largestBlock} patterns, ")
                    + Invariant($"and a block needs {PlanSettings.SmallestBlock}; ")
                    + "set trigger_cable = false to step point by point."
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

    /// <summary>
    /// With a turntable, the default plan scans those of the usual directions that the table can reach.
    /// </summary>
    private static PlanSettings DefaultSettings(Station station)
    {
        var defaults = new PlanSettings();
        if (station.Turntable is not { } table)
        {
            return defaults;
        }

        var scan = table.Axes == 1 ? PlanSettings.SingleAxisDirections : PlanSettings.TurntableDirections;
        var reachable = scan.Where(station.Positioner.CanReach).ToArray();
        return reachable.Length > 0 ? defaults with { Directions = reachable } : defaults;
    }
}
