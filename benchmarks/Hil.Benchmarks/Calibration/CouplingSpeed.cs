using System.Diagnostics;
using System.Numerics;
using Hil.Core.Randomness;
using Hil.Core.Responses;
using Hil.Core.Surfaces;
using MathNet.Numerics.LinearAlgebra;
using UnitsNet;

namespace Hil.Benchmarks.Calibration;

/// <summary>
/// One pattern's response under pattern-dependent coupling at every offset, against a dense solve of the same system.
/// </summary>
internal static class CouplingSpeed
{
    public static Task RunAsync(string[] args)
    {
        static Complex At(int dx, int dy) =>
            double.Hypot(dx, dy) is > 0 and var d ? Complex.FromPolarCoordinates(0.1 / d, -1.26 * d) : 0;
        Console.WriteLine(
            "| surface | FFT and GMRES, ms | dense solve, ms | times faster |\n| --- | --- | --- | --- |"
        );
        foreach (var side in (int[])[8, 16, 24])
        {
            var surface = new Surface(side, side, Length.FromMillimeters(5), Length.FromMillimeters(25));
            var response = SurfaceResponse.Nominal(surface) with
            {
                Coupling = new MutualCoupling(surface, CouplingKind.PatternDependent, At),
            };
            var drives = SeededRandom.Create(1, "coupling speed").GetItems([0.1, 1], surface.ElementCount);
            var system = CreateMatrix.Dense(drives.Length, drives.Length, (n, m) =>
                (n == m ? 1 : 0) - (drives[n] * At((n % side) - (m % side), (n / side) - (m / side)))
            );
            var source = CreateVector.DenseOfEnumerable(response.Feeder.Select((g, n) => g * drives[n]));
            var (fast, dense) = (
                Milliseconds(() => response.Weights(drives)),
                Milliseconds(() => system.Solve(source))
            );
            Console.WriteLine(
                FormattableString.Invariant($"| {side} x {side} | {fast:0.000} | {dense:0.0} | {dense / fast:0} |")
            );
        }

        return Task.CompletedTask;
    }

    // The fastest of a second's runs.
    private static double Milliseconds(Action action)
    {
        var best = double.MaxValue;
        for (var all = Stopwatch.StartNew(); all.Elapsed.TotalSeconds < 1;)
        {
            var start = Stopwatch.GetTimestamp();
            action();
            best = Math.Min(best, Stopwatch.GetElapsedTime(start).TotalMilliseconds);
        }

        return best;
    }
}
