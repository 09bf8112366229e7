using System.Diagnostics;
using System.Numerics;
using Hil.Calibration.Fitting;
using Hil.Calibration.Measurements;
using Hil.Calibration.Plans;
using Hil.Core.Channels;
using Hil.Core.Kernels;
using Hil.Core.Randomness;
using Hil.Core.Responses;
using Hil.Core.Surfaces;
using UnitsNet;

namespace Hil.Benchmarks.Calibration;

/// <summary>
/// The cost of fitting the default plans at 35 dB of signal to noise, from one surface of the hall to 2,560 elements.
/// </summary>
internal static class FitScale
{
    public static Task RunAsync(string[] args)
    {
        var scan = new PlanSettings
        {
            Directions = PlanSettings.TurntableDirections,
            Receiver = Coherence.WithinCapture,
        };
        Console.WriteLine(
            "| surface | plan | search | readings | error on new patterns, dB | seconds | core-seconds | "
                + "peak MB so far |\n| --- | --- | --- | --- | --- | --- | --- | --- |"
        );
        Row(16, 16, scan, quick: true, print: false);
        Row(16, 16, scan, quick: true);
        Row(16, 16, scan, quick: false);
        Row(16, 16, new PlanSettings(), quick: false);
        Row(64, 40, new PlanSettings(), quick: false);
        return Task.CompletedTask;
    }

    private static void Row(int columns, int rows, PlanSettings settings, bool quick, bool print = true)
    {
        var random = SeededRandom.Create(1, "fit scale");
        var surface = new Surface(columns, rows, Length.FromMillimeters(5), Length.FromMillimeters(25), 2);
        var feeder = surface
            .NominalFeeder()
            .Select((g, n) => n % 97 == 5 ? 0 : g * Complex.Exp(random.NextComplexGaussian(0.05)))
            .ToArray();
        var truth = new SurfaceResponse(surface, feeder, [.. feeder.Select(_ => new LevelCurve([0.1, 1]))])
        {
            Coupling = new MutualCoupling(surface, CouplingKind.Fixed, (dx, dy) =>
                double.Hypot(dx, dy) is > 0 and < 3 and var d ? Complex.FromPolarCoordinates(0.04 / d, -1.26 * d) : 0
            ),
        };
        var fresh = Enumerable
            .Range(0, 200)
            .Select(i =>
                (
                    Pattern: PatternGenerator.RandomPattern(surface.ElementCount, 1, random),
                    Direction: settings.Directions[i % settings.Directions.Count]
                )
            )
            .Select(r => new Reading(r.Pattern, r.Direction, truth.Predict(r.Pattern, r.Direction)))
            .ToArray();
        var power = fresh.Average(r => r.Value.Power());
        var plan = new CalibrationPlan(surface, settings);
        var measured = plan.Reduce([
            .. plan.Blocks.Select(block =>
                block
                    .Patterns.Select(p =>
                        truth.Predict(p, block.Direction) + random.NextComplexGaussian(power * Decibels.ToPower(-35))
                    )
                    .ToArray()
            ),
        ]);

        var (watch, cpu) = (Stopwatch.StartNew(), Environment.CpuUsage.TotalTime);
        var fit = Calibrator.Fit(measured, surface, new FitSettings { Quick = quick }).Fits[0];
        var (seconds, coreSeconds) = (watch.Elapsed.TotalSeconds, (Environment.CpuUsage.TotalTime - cpu).TotalSeconds);

        var error = fresh.Average(r => (r.Value - fit.Predict(r.Pattern, r.Direction)).Power()) / power;
        using var process = Process.GetCurrentProcess();
        if (print)
        {
            Console.WriteLine(
                $"| {columns} x {rows} | {(settings.Directions.Count == 1 ? "one direction" : "turntable")} | "
                    + $"{(quick ? "quick" : "full")} | {measured.Readings.Count} | "
                    + $"{Decibels.OfPower(error):0.0} | {seconds:0.0} | {coreSeconds:0.0} | "
                    + $"{process.PeakWorkingSet64 / 1e6:0} |"
            );
        }
    }
}
