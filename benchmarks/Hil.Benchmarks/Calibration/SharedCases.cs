using System.Diagnostics;
using System.Numerics;
using Hil.Calibration.Files;
using Hil.Calibration.Fitting;
using Hil.Calibration.Measurements;
using Hil.Core.Kernels;
using static System.FormattableString;

namespace Hil.Benchmarks.Calibration;

/// <summary>Fits every case in a folder (default ../shared/cases/calibration) and predicts its held-out rows.</summary>
internal static class SharedCases
{
    public static Task RunAsync(string[] args)
    {
        Console.WriteLine(
            "| case | held-out error, dB | stated, dB | validation, dB | dead elements "
                + "| seconds | core-seconds |\n| --- | --- | --- | --- | --- | --- | --- |"
        );
        foreach (
            var folder in Directory
                .GetDirectories(args.FirstOrDefault() ?? "../shared/cases/calibration")
                .Order(StringComparer.Ordinal)
        )
        {
            var surface = SurfaceFile.Read(Path.Combine(folder, "surface.toml"));
            var (watch, cpu) = (Stopwatch.StartNew(), Environment.CpuUsage.TotalTime);
            var fit = Calibrator.Fit(MeasurementFile.Read(Path.Combine(folder, "measured.csv"), surface), surface).Fits[
                0
            ];
            var (seconds, coreSeconds) = (
                watch.Elapsed.TotalSeconds,
                (Environment.CpuUsage.TotalTime - cpu).TotalSeconds
            );
            var heldOut = MeasurementFile.Read(Path.Combine(folder, "held-out.csv"), surface);
            Complex Comparable(Complex z) => heldOut.HasPhase ? z : z.Magnitude;
            var error =
                heldOut.Readings.Sum(r => (r.Value - Comparable(fit.Predict(r.Pattern, r.Direction))).Power())
                / heldOut.Readings.Sum(r => r.Value.Power());
            Console.WriteLine(
                Invariant($"| {Path.GetFileName(folder)} | {Decibels.OfPower(error):0.0} | ")
                    + Invariant($"{fit.Summary.PredictionNmseDb:0.0} | {fit.Summary.ValidationNmseDb:0.0} | ")
                    + Invariant($"{string.Join(' ', fit.Summary.DeadElements)} | {seconds:0.0} | {coreSeconds:0.0} |")
            );
        }

        return Task.CompletedTask;
    }
}
