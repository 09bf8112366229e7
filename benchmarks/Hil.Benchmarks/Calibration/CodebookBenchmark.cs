using System.Diagnostics;
using System.Numerics;
using System.Text.Json;
using Hil.Benchmarks.Association;
using Hil.Calibration.Steering;
using Hil.Core.Surfaces;
using Hil.Host.CommandLine;

namespace Hil.Benchmarks.Calibration;

/// <summary>A codebook of 1,000 beams beside a NumPy phase search of equal gain, on the same calibrations.</summary>
internal static class CodebookBenchmark
{
    private const int Beams = 1000;

    // The runtime recompiles hot code in the background, which takes about this long.
    private static readonly TimeSpan Duration = TimeSpan.FromSeconds(3);

    public static async Task RunAsync(string[] args)
    {
        var directions = SteeringCase.Directions(Beams);
        Console.WriteLine(
            "| surface | NumPy phases | gain over NumPy, dB | hil, ms "
                + "| NumPy, ms | ratio | NumPy for two levels, ms | ratio |"
        );
        Console.WriteLine("| --- | --- | --- | --- | --- | --- | --- | --- |");
        foreach (var name in new[] { "PIN 16 x 16", "PIN 16 x 16, fixed coupling", "Varactor 16 x 16" })
        {
            var fit = SteeringCase.All[name].Fit;
            var designer = new BeamDesigner(fit);
            var meanDb = designer.Codebook(directions).Average(row => row.BeamsDb[0]);
            var ours = LeastMilliseconds(() => designer.Codebook(directions));
            var baseline = await BaselineAsync(new SteeringModel(fit.Response, fit), directions, meanDb);
            var theirs = 1e3 * baseline.GetProperty("seconds").GetDouble();
            double? special = baseline.TryGetProperty("two_level_seconds", out var seconds)
                ? 1e3 * seconds.GetDouble()
                : null;
            var gainDb = meanDb - baseline.GetProperty("mean_db").GetDouble();
            Console.WriteLine(
                $"| {name} | {baseline.GetProperty("phases")} | {gainDb:F3} | {ours:F2} "
                    + $"| {theirs:F1} | {theirs / ours:F1} | {special:F1} | {special / ours:F1} |"
            );
        }
    }

    private static double LeastMilliseconds(Action work)
    {
        var least = double.MaxValue;
        for (var whole = Stopwatch.StartNew(); whole.Elapsed < Duration;)
        {
            var start = Stopwatch.GetTimestamp();
            work();
            least = Math.Min(least, Stopwatch.GetElapsedTime(start).TotalMilliseconds);
        }

        return least;
    }

    private static async Task<JsonElement> BaselineAsync(SteeringModel model, Direction[] directions, double targetDb)
    {
        var path = Path.GetTempFileName();
        try
        {
            await File.WriteAllTextAsync(path, Describe(model, directions, targetDb));
            var script = Path.Combine(AppContext.BaseDirectory, "Calibration", "phase_search.py");
            return await BaselineBenchmark.JsonOfAsync("/usr/bin/python3", script, path);
        }
        finally
        {
            File.Delete(path);
        }
    }

    private static string Describe(SteeringModel model, Direction[] directions, double targetDb)
    {
        if (!model.IsAdditive)
        {
            throw new InvalidOperationException("The fit found loading or sag, which the NumPy search does not model.");
        }

        static double[] Parts(Complex z) => [z.Real, z.Imaginary];
        var surface = model.Surface;
        var grid = surface.Layout.RadiatorGrid!.Value;
        var elements = Enumerable.Range(0, surface.ElementCount).ToArray();
        var levels = Enumerable.Range(0, surface.WireLevels).ToArray();
        var coupling = model.Response.Coupling;
        return JsonSerializer.Serialize(
            new
            {
                Kx = Enumerable.Range(0, grid.Columns).Select(column => surface.Wavenumber * grid.X(column)),
                Ky = Enumerable.Range(0, grid.Rows).Select(row => surface.Wavenumber * grid.Y(row)),
                U = directions.Select(direction => direction.U),
                V = directions.Select(direction => direction.V),
                Gains = directions.Select(direction => Parts(model.TermsToward(direction).Gain)),
                Leakages = directions.Select(direction => Parts(model.TermsToward(direction).Leakage)),
                Coupled = coupling is null
                    ? null
                    : elements.Select(n => elements.Select(m => Parts(coupling[n, m] + (n == m ? 1 : 0)))),
                Responses = elements.Select(n =>
                    levels.Select(level => Parts(model.Feeder[n] * model.ResponseOf(n, level)))
                ),
                TargetDb = targetDb,
            },
            JsonFormat.Options
        );
    }
}
