using Hil.Bench.Files;
using Hil.Bench.Running;
using Hil.Bench.Stations;
using Hil.Calibration.Plans;
using Hil.Core.Channels;
using Hil.Drivers;
using Microsoft.Extensions.Logging;
using static System.FormattableString;

namespace Hil.Bench.Calibrating;

/// <summary>Calibrates every chosen surface that the run has no calibration for.</summary>
internal static class CalibrationProcedure
{
    public static async Task RunAsync(RunContext context, CancellationToken cancellationToken)
    {
        var stations = Chosen(context.Session, context.Settings, except: context.Run.CalibratedAps());
        var forecasts = new System.Collections.Concurrent.ConcurrentBag<CalibrationForecast>();
        await context.ForEachAsync(
            stations,
            async (station, token) =>
                forecasts.Add(await ForecastAsync(context.Bench, context.Settings, station, token)),
            cancellationToken
        );
        if (!forecasts.IsEmpty)
        {
            context.Logger.LogInformation("{Forecast}", CalibrationForecast.Sum(forecasts).ToString());
            await context.ForEachAsync(
                stations.Intersect(context.Active),
                (station, token) => SurfaceCalibrator.RunAsync(context, station, token),
                cancellationToken
            );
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
        using var turn = await station.TakeTurnAsync(cancellationToken);
        var meter = await BlockMeter.CreateAsync(station, cancellationToken);
        await station.DarkenAsync(cancellationToken);
        var plan = Plan(bench, settings, station, meter.Coherence, meter.Sweep.LargestBlock);
        return new CalibrationForecast(
            1,
            plan.ReadingCount,
            plan.Settings.Directions.Count,
            station.Spec.IsSimulated ? null : meter.Estimate(plan.Blocks)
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
                .Where(table.CanReach)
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
}
