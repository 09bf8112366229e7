using System.Diagnostics;
using System.Globalization;
using Hil.Calibration.Measurements;
using Hil.Calibration.Optimising;
using MathNet.Numerics.Statistics;
using static System.FormattableString;

namespace Hil.Benchmarks.Calibration;

/// <summary>Runs the optimiser on simulated surfaces, and judges its patterns on their truth.</summary>
internal static class OptimiserBenchmark
{
    private const double TargetDb = 0.5;
    private const int ContrastPorts = 3;
    private static readonly string[] Kinds = ["pin", "varactor", "waveguides"];
    private static readonly bool[] WithAndWithoutPhase = [true, false];

    /// <param name="args">Some of raise, noise, null, contrast and large. Default: all.</param>
    public static async Task RunAsync(string[] args)
    {
        bool Wants(string table) => args.Length == 0 || args.Contains(table);
        if (Wants("raise"))
        {
            await RaiseAsync([(4, 100), (8, 30), (16, 5)], Kinds);
        }

        if (Wants("noise"))
        {
            await NoiseAsync();
        }

        if (Wants("null"))
        {
            await NullAsync();
        }

        if (Wants("contrast"))
        {
            await ContrastAsync();
        }

        if (Wants("large"))
        {
            await RaiseAsync([(32, 1)], ["pin"]);
        }
    }

    private static async Task RaiseAsync((int Side, int Seeds)[] sizes, string[] kinds)
    {
        Header(
            "surface",
            "elements",
            "seeds",
            "1.5 N complex: loss, dB",
            "over 0.5 dB",
            "seconds",
            "4 N powers: loss, dB",
            "over 0.5 dB",
            "seconds"
        );
        foreach (var (side, seeds) in sizes)
        {
            foreach (var kind in kinds)
            {
                var cases = Cases(kind, side, seeds, 30).ToArray();
                var best = Array.ConvertAll(cases, simulated => simulated.BestLevelDb());
                List<string> cells = [kind, Invariant($"{side * side}"), Invariant($"{seeds}")];
                foreach (var hasPhase in WithAndWithoutPhase)
                {
                    var watch = Stopwatch.StartNew();
                    var losses = await LossesAsync(cases, best, simulated => simulated.AtTargetBudget(hasPhase));
                    cells.Add(Spread(losses));
                    cells.Add(Invariant($"{losses.Count(loss => loss > TargetDb)}"));
                    cells.Add(Invariant($"{watch.Elapsed.TotalSeconds / seeds:0.00}"));
                }

                Row(cells);
            }
        }
    }

    private static async Task NoiseAsync()
    {
        Header("SNR, dB", "readings", "loss, dB", "with the nominal surface", "greedy");
        foreach (var snr in (int[])[15, 5])
        {
            var cases = Kinds.SelectMany(kind => Cases(kind, 8, 10, snr)).ToArray();
            var best = Array.ConvertAll(cases, simulated => simulated.BestLevelDb());
            foreach (var hasPhase in WithAndWithoutPhase)
            {
                var budget = cases[0].AtTargetBudget(hasPhase).Budget;
                var alone = await LossesAsync(cases, best, simulated => simulated.AtTargetBudget(hasPhase));
                var guided = await LossesAsync(cases, best, simulated =>
                    simulated.AtTargetBudget(hasPhase) with
                    {
                        NominalSurface = simulated.Surface,
                    }
                );
                var greedy = cases.Zip(best, (simulated, level) =>
                    level - simulated.TrueLevelDb(simulated.Greedy(budget))
                );
                Row([
                    Invariant($"{snr}"),
                    Readings(budget, hasPhase),
                    Spread(alone),
                    Spread(guided),
                    Spread([.. greedy]),
                ]);
            }
        }
    }

    private static async Task NullAsync()
    {
        Header("surface", "readings", "null against a typical pattern, dB");
        foreach (
            var (kind, hasPhase) in Kinds.SelectMany(kind => WithAndWithoutPhase.Select(hasPhase => (kind, hasPhase)))
        )
        {
            var levels = new List<double>();
            var readings = 0;
            foreach (var simulated in Cases(kind, 8, 10, 50))
            {
                var result = await simulated.OptimiseAsync(
                    simulated.Settings with
                    {
                        Goal = OptimiserGoal.Null,
                        HasPhase = hasPhase,
                    }
                );
                levels.Add(simulated.TrueLevelDb(result.Pattern) - Decibels.OfPower(simulated.TypicalPower));
                readings = result.Readings;
            }

            Row([kind, Readings(readings, hasPhase), Spread(levels, "0")]);
        }
    }

    private static async Task ContrastAsync()
    {
        Header("surface", "readings", "other ports against port 0, dB", "port 0's loss, dB");
        foreach (
            var (kind, hasPhase) in Kinds.SelectMany(kind => WithAndWithoutPhase.Select(hasPhase => (kind, hasPhase)))
        )
        {
            var levels = new List<double>();
            var losses = new List<double>();
            var readings = 0;
            foreach (var simulated in Cases(kind, 8, 10, 50, ContrastPorts))
            {
                var result = await simulated.OptimiseAsync(
                    simulated.Settings with
                    {
                        Goal = OptimiserGoal.Contrast,
                        HasPhase = hasPhase,
                    }
                );
                levels.Add(-simulated.TrueContrastDb(result.Pattern));
                losses.Add(simulated.BestLevelDb() - simulated.TrueLevelDb(result.Pattern));
                readings = result.Readings;
            }

            Row([kind, Readings(readings, hasPhase), Spread(levels, "0"), Spread(losses, "0.0")]);
        }
    }

    private static async Task<List<double>> LossesAsync(
        OptimiserCase[] cases,
        double[] bestDb,
        Func<OptimiserCase, OptimiserSettings> settings
    )
    {
        var losses = new List<double>();
        foreach (var (simulated, best) in cases.Zip(bestDb))
        {
            var result = await simulated.OptimiseAsync(settings(simulated));
            losses.Add(best - simulated.TrueLevelDb(result.Pattern));
        }

        return losses;
    }

    private static IEnumerable<OptimiserCase> Cases(string kind, int side, int seeds, double snrDb, int ports = 1) =>
        Enumerable
            .Range(1, seeds)
            .Select(seed => new OptimiserCase(kind, side, seed, ports) { SignalToNoiseDb = snrDb });

    private static string Readings(int count, bool hasPhase) =>
        Invariant($"{count} {(hasPhase ? "complex" : "powers")}");

    // The median and the worst case.
    private static string Spread(List<double> values, string format = "0.00") =>
        $"{values.Median().ToString(format, CultureInfo.InvariantCulture)} "
        + $"/ {values.Max().ToString(format, CultureInfo.InvariantCulture)}";

    private static void Header(params string[] cells)
    {
        Console.WriteLine();
        Row(cells);
        Row(cells.Select(_ => "---"));
    }

    private static void Row(IEnumerable<string> cells) => Console.WriteLine($"| {string.Join(" | ", cells)} |");
}
