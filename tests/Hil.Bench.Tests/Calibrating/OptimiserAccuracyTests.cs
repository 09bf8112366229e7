using Hil.Benchmarks.Calibration;
using Hil.Calibration.Optimising;

namespace Hil.Bench.Tests.Calibrating;

/// <summary>The optimiser on the simulator's truth, whose coupling and loading its model lacks.</summary>
public class OptimiserAccuracyTests
{
    [Theory]
    [InlineData("pin", 4, true)]
    [InlineData("pin", 4, false)]
    [InlineData("varactor", 4, false)]
    [InlineData("varactor", 8, true)]
    [InlineData("varactor", 8, false)]
    [InlineData("waveguides", 8, true)]
    [InlineData("waveguides", 8, false)]
    [InlineData("pin", 12, true)]
    public async Task It_comes_within_half_a_decibel_of_the_best_pattern(string kind, int side, bool hasPhase)
    {
        var simulated = new OptimiserCase(kind, side, seed: 1);

        var result = await simulated.OptimiseAsync(simulated.AtTargetBudget(hasPhase));

        var level = simulated.TrueLevelDb(result.Pattern);
        Assert.InRange(simulated.BestLevelDb() - level, -0.2, 0.5);
        Assert.InRange(result.Readings, 1, (hasPhase ? 1.5 : 4) * side * side);
        Assert.Equal(level, result.LevelDb, 0.3);
        Assert.Empty(result.Warnings);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task In_high_noise_it_beats_greedy_search_and_gains_from_the_nominal_surface(bool hasPhase)
    {
        var overGreedy = new List<double>();
        var fromNominal = new List<double>();
        foreach (var seed in Enumerable.Range(1, 4))
        {
            var simulated = new OptimiserCase("pin", 7, seed) { SignalToNoiseDb = 5 };
            var settings = simulated.AtTargetBudget(hasPhase);
            var alone = await simulated.OptimiseAsync(settings);
            var guided = await simulated.OptimiseAsync(settings with { NominalSurface = simulated.Surface });
            overGreedy.Add(
                simulated.TrueLevelDb(alone.Pattern) - simulated.TrueLevelDb(simulated.Greedy(settings.Budget))
            );
            fromNominal.Add(simulated.TrueLevelDb(guided.Pattern) - simulated.TrueLevelDb(alone.Pattern));
        }

        Assert.InRange(overGreedy.Average(), 3, 30);
        Assert.InRange(fromNominal.Average(), 0.2, 30);
    }

    [Theory]
    [InlineData("pin", true)]
    [InlineData("varactor", false)]
    public async Task A_null_is_deeper_than_the_model_is_exact(string kind, bool hasPhase)
    {
        var simulated = new OptimiserCase(kind, 6, seed: 1) { SignalToNoiseDb = 60 };

        var result = await simulated.OptimiseAsync(
            simulated.Settings with
            {
                Goal = OptimiserGoal.Null,
                HasPhase = hasPhase,
            }
        );

        Assert.InRange(simulated.TrueLevelDb(result.Pattern) - (10 * Math.Log10(simulated.TypicalPower)), -100, -30);
    }

    [Theory]
    [InlineData("pin", true)]
    [InlineData("varactor", false)]
    public async Task A_contrast_nulls_the_other_ports_and_keeps_the_wanted_one_strong(string kind, bool hasPhase)
    {
        var simulated = new OptimiserCase(kind, 7, seed: 1, ports: 3) { SignalToNoiseDb = 60 };

        var result = await simulated.OptimiseAsync(
            simulated.Settings with
            {
                Goal = OptimiserGoal.Contrast,
                HasPhase = hasPhase,
            }
        );

        Assert.InRange(simulated.TrueContrastDb(result.Pattern), 28, 100);
        Assert.InRange(simulated.BestLevelDb() - simulated.TrueLevelDb(result.Pattern), 0, 6);
        Assert.Equal(simulated.TrueContrastDb(result.Pattern), result.LevelDb, 3.0);
        Assert.Equal(simulated.TrueLevelDb(result.Pattern), result.PortLevelsDb[0], 0.1);
    }
}
