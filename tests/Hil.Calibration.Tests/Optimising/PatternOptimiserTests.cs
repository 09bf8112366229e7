using System.Numerics;
using Hil.Calibration.Optimising;
using Hil.Core.Input;
using Hil.Core.Randomness;
using Hil.Core.Surfaces;
using MathNet.Numerics;
using UnitsNet;

namespace Hil.Calibration.Tests.Optimising;

public class PatternOptimiserTests
{
    private const int Elements = 64;
    private static readonly OptimiserSettings Pin = new(Elements, 1);

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(5)]
    [InlineData(12)]
    public async Task Without_noise_it_finds_what_trying_every_pattern_finds(int elements)
    {
        var random = SeededRandom.Create(1, "coefficients");
        var coefficients = Generate.Map(new double[elements], _ => random.NextComplexGaussian());
        Complex Read(Pattern pattern) =>
            coefficients.Select((c, n) => c * pattern[n]).Aggregate(new Complex(0.3, 0.2), Complex.Add);
        var all = Enumerable
            .Range(0, 1 << elements)
            .Select(bits => new Pattern([.. Enumerable.Range(0, elements).Select(n => (ushort)((bits >> n) & 1))]));

        var result = await RunAsync(new OptimiserSettings(elements, 1) { MostReadings = 56 }, Read);

        Assert.Equal(20 * Math.Log10(all.Max(pattern => Read(pattern).Magnitude)), result.LevelDb, 0.05);
    }

    // With phases spread evenly, the best sum is N / (2 pi) times the perimeter of the curve's convex hull.
    [Theory]
    [InlineData(true, 1.0, 1 + (Math.PI / 2))]
    [InlineData(false, 1.0, 1 + (Math.PI / 2))]
    [InlineData(true, 1.8, 3.1364)]
    public async Task It_learns_a_resonance_even_if_that_lies_in_the_middle_of_the_levels(
        bool hasPhase,
        double halfTurns,
        double perimeter
    )
    {
        Complex Curve(int level) => (1 - Complex.FromPolarCoordinates(1, halfTurns * Math.PI * level / 4095)) / 2;

        var result = await RunAsync(new OptimiserSettings(Elements, 4095) { HasPhase = hasPhase }, pattern =>
            Sum(pattern, Curve)
        );

        Assert.Equal(20 * Math.Log10(Elements * perimeter / Math.Tau), result.LevelDb, 0.3);
    }

    [Fact]
    public async Task A_wrong_nominal_surface_and_any_unit_of_reading_do_no_harm()
    {
        var wrong = new Surface(8, 8, Length.FromMillimeters(2), Length.FromMillimeters(25), 2);

        var result = await RunAsync(Pin with { NominalSurface = wrong }, pattern => 1e-9 * Sum(pattern));

        Assert.Equal(20 * Math.Log10(1e-9 * Elements / Math.PI), result.LevelDb, 0.1);

        // Random halves of N unit phasors that sum to zero have a mean power of N / 4.
        Assert.Equal(10 * Math.Log10(1e-18 * Elements / 4), result.TypicalLevelDb, 0.5);
    }

    [Theory]
    [InlineData(OptimiserGoal.Raise, false)]
    [InlineData(OptimiserGoal.Null, true)]
    public async Task Replayed_readings_give_the_same_few_batches_and_the_last_confirms_the_result(
        OptimiserGoal goal,
        bool hasPhase
    )
    {
        var settings = Pin with { Goal = goal, HasPhase = hasPhase, MostReadings = 200, Seed = 7 };
        var random = SeededRandom.Create(1, "noise");
        var stored = new List<(IReadOnlyList<Pattern> Patterns, Complex[] Readings)>();
        var result = await PatternOptimiser.RunAsync(settings, (patterns, _) =>
        {
            stored.Add((patterns, [.. patterns.Select(pattern => Sum(pattern) + random.NextComplexGaussian())]));
            return Task.FromResult<Complex[][]>([stored[^1].Readings]);
        });

        var next = 0;
        var replayed = await PatternOptimiser.RunAsync(settings, (patterns, _) =>
        {
            Assert.Equal(stored[next].Patterns, patterns);
            return Task.FromResult<Complex[][]>([stored[next++].Readings]);
        });

        Assert.Equal(result.History, replayed.History);
        Assert.InRange(stored.Count, 3, 12);
        Assert.Equal(200, stored.Sum(batch => batch.Patterns.Count));
        Assert.All(stored[^1].Patterns, pattern => Assert.Equal(result.Pattern, pattern));
        Assert.Equal(
            10 * Math.Log10(stored[^1].Readings.Average(value => Math.Pow(value.Magnitude, 2))),
            result.LevelDb,
            9
        );
        Assert.Equal(new OptimiserStep(200, result.LevelDb), result.History[^1]);
    }

    [Theory]
    [InlineData(0, 0, true)]
    [InlineData(0, 0, false)]
    [InlineData(0.1, 0, false)]
    [InlineData(3, 1, true)]
    [InlineData(0, 1, false)]
    public async Task Readings_that_ignore_the_pattern_are_reported(double constant, double noise, bool hasPhase)
    {
        var random = SeededRandom.Create(1, "noise");

        var result = await RunAsync(new OptimiserSettings(16, 3) { HasPhase = hasPhase }, _ =>
            constant + random.NextComplexGaussian(noise)
        );

        Assert.Contains("change no more with the pattern", Assert.Single(result.Warnings), StringComparison.Ordinal);
    }

    [Fact]
    public async Task A_null_in_the_noise_too_few_readings_and_a_fading_source_are_reported()
    {
        static void Says(string expected, OptimiserResult result) =>
            Assert.Contains(expected, Assert.Single(result.Warnings), StringComparison.Ordinal);
        var random = SeededRandom.Create(1, "noise");
        var count = 0;

        Says(
            "noise floor",
            await RunAsync(Pin with { Goal = OptimiserGoal.Null }, pattern =>
                Sum(pattern) + random.NextComplexGaussian(0.2)
            )
        );
        Says(
            "leaves room for a pattern",
            await RunAsync(Pin, pattern => Sum(pattern) + random.NextComplexGaussian(16))
        );
        Says("40 readings are too few", await RunAsync(Pin with { MostReadings = 40 }, pattern => Sum(pattern)));
        Says(
            "dB below what the search had seen",
            await RunAsync(Pin with { MostReadings = 160 }, pattern => Sum(pattern) * (count++ < 155 ? 1 : 0.5))
        );
    }

    [Fact]
    public async Task A_contrast_between_ports_that_hear_nearly_the_same_is_reported()
    {
        Complex[][] Read(IReadOnlyList<Pattern> patterns) =>
            [
                [.. patterns.Select(pattern => Sum(pattern) + (0.5 * pattern[0]))],
                [.. patterns.Select(pattern => Sum(pattern))],
            ];

        var result = await PatternOptimiser.RunAsync(
            Pin with
            {
                Goal = OptimiserGoal.Contrast,
                Ports = 2,
            },
            (patterns, _) => Task.FromResult(Read(patterns))
        );

        Assert.Contains("weaker than a random pattern", Assert.Single(result.Warnings), StringComparison.Ordinal);
    }

    [Fact]
    public async Task Bad_settings_and_bad_readings_are_refused()
    {
        static async Task Refuses(string expected, OptimiserSettings settings, Complex reading) =>
            Assert.Contains(
                expected,
                (await Assert.ThrowsAsync<InputException>(() => RunAsync(settings, _ => reading))).Message,
                StringComparison.Ordinal
            );

        await Refuses("7 readings; it takes from 8", Pin with { MostReadings = 7 }, 1);
        await Refuses("0 elements", Pin with { ElementCount = 0 }, 1);
        await Refuses("1 ports for a contrast", Pin with { Goal = OptimiserGoal.Contrast }, 1);
        await Refuses("only a contrast", Pin with { Ports = 2 }, 1);
        await Refuses("needs them for 2", Pin with { Goal = OptimiserGoal.Contrast, Ports = 2 }, 1);
        await Refuses("Reading 1 from port 0 is NaN", Pin, double.NaN);
    }

    [Fact]
    public async Task A_cancelled_search_measures_nothing_more()
    {
        using var cancel = new CancellationTokenSource();
        var batches = 0;

        await Assert.ThrowsAnyAsync<OperationCanceledException>(() =>
            PatternOptimiser.RunAsync(
                Pin,
                async (patterns, _) =>
                {
                    batches++;
                    await cancel.CancelAsync();
                    return
                    [
                        [.. patterns.Select(pattern => Sum(pattern))],
                    ];
                },
                cancel.Token
            )
        );

        Assert.Equal(1, batches);
    }

    // Unit phasors, evenly spread over the circle in a scrambled order.
    private static Complex Sum(Pattern pattern, Func<int, Complex> curve = null) =>
        Enumerable
            .Range(0, Elements)
            .Select(n =>
                Complex.FromPolarCoordinates(1, Math.Tau * 27 * n / Elements)
                * (curve?.Invoke(pattern[n]) ?? pattern[n])
            )
            .Aggregate(Complex.Add);

    private static Task<OptimiserResult> RunAsync(OptimiserSettings settings, Func<Pattern, Complex> read) =>
        PatternOptimiser.RunAsync(settings, (patterns, _) => Task.FromResult<Complex[][]>([
                [.. patterns.Select(read)],
            ]));
}
