using System.Numerics;
using Hil.Calibration.Checks;
using Hil.Calibration.Fitting;
using Hil.Calibration.Plans;
using Hil.Calibration.Results;
using Hil.Core.Channels;
using Hil.Core.Input;
using Hil.Core.Randomness;
using Hil.Core.Surfaces;

namespace Hil.Calibration.Tests.Plans;

public class CalibrationPlanTests
{
    [Fact]
    public void Hadamard_columns_are_orthogonal_and_few_rows_are_wasted()
    {
        foreach (var least in Enumerable.Range(2, 70).Append(145).Append(257))
        {
            var matrix = new HadamardMatrix(least);
            var all = Enumerable.Range(0, matrix.Order).ToArray();
            Assert.InRange(matrix.Order, least, least + 11);
            Assert.All(all, row => Assert.True(matrix.IsPlus(row, 0)));
            Assert.True(
                all.All(a =>
                    all[..a]
                        .All(b => 2 * all.Count(row => matrix.IsPlus(row, a) == matrix.IsPlus(row, b)) == matrix.Order)
                )
            );
        }
    }

    [Theory]
    [InlineData(16)]
    [InlineData(17)]
    [InlineData(100)]
    public void Blocks_keep_to_the_size_and_level_limits_and_repeat_exactly(int largest)
    {
        var surface = new PlainSurface(9, 7, levels: 256).Surface;
        var settings = new PlanSettings
        {
            LargestBlock = largest,
            HighestLevel = 200,
            Repeats = 3,
            Directions = PlanSettings.SingleAxisDirections,
        };
        var plan = new CalibrationPlan(surface, settings);

        Assert.All(plan.Blocks, block => Assert.InRange(block.Patterns.Count, 5, largest));
        Assert.All(plan.Blocks, block =>
            Assert.Single(
                block
                    .References.Append(0)
                    .Append(block.Patterns.Count - 1)
                    .Select(place => block.Patterns[place])
                    .Distinct()
            )
        );
        Assert.Equal(
            200,
            plan.Blocks.SelectMany(block => block.Patterns).Max(pattern => pattern.Levels.ToArray().Max())
        );
        Assert.Equal(15, plan.Blocks.Take(plan.BlocksPerRound).DistinctBy(block => block.Direction).Count());
        Assert.Equal(
            plan.Blocks.SelectMany(block => block.Patterns),
            new CalibrationPlan(surface, settings).Blocks.SelectMany(block => block.Patterns)
        );
    }

    [Fact]
    public void Settings_come_from_a_calibration_table()
    {
        var table = TomlDocument.Parse(
            "code = 'random'\ndirections = [-30, [20, '45 deg']]\nfrequencies = ['11 GHz', 12e9]\naccuracy = '-40 dB'",
            "b.toml"
        );
        var settings = new PlanSettings().Override(table);
        var plan = new CalibrationPlan(new PlainSurface(4, 4).Surface, settings);

        Assert.Equal([Direction.FromDegrees(-30, 0), Direction.FromDegrees(20, 45)], settings.Directions);
        Assert.Equal((PatternCode.Random, -40, 8), (settings.Code, settings.TargetErrorDb, plan.Rounds));
        Assert.Equal(
            [11e9, 12e9, 11e9, 12e9],
            plan.Blocks.Take(plan.BlocksPerRound).Select(block => block.Frequency.Hertz)
        );
    }

    [Theory]
    [InlineData(Coherence.Throughout, 1, 128)]
    [InlineData(Coherence.WithinCapture, 1, 16)]
    [InlineData(Coherence.WithinCapture, 36, 128)]
    public void A_drifting_bench_gives_a_calibration_that_passes_its_check_until_elements_fail(
        Coherence receiver,
        int directions,
        int largest
    )
    {
        var truth = new PlainSurface(8, 8) { Curve = (_, drive) => drive };
        var plan = new CalibrationPlan(
            truth.Surface,
            new PlanSettings
            {
                Receiver = receiver,
                LargestBlock = largest,
                Directions = [.. PlanSettings.TurntableDirections.TakeLast(directions)],
            }
        );
        var clock = 0;
        Complex[] Measure(PlanBlock block)
        {
            var jump =
                receiver == Coherence.WithinCapture ? truth.Random.NextUniform(-3, 3)
                : clock > 60 ? 1
                : 0;
            return
            [
                .. block.Patterns.Select(p =>
                    (truth.Read(p, block.Direction) * Complex.Exp(new Complex(0, jump + (0.01 * clock++))))
                    + truth.Random.NextComplexGaussian(1e-5)
                ),
            ];
        }

        var measured = plan.Reduce([.. plan.Blocks.Select(Measure)]);
        var fit = CalibrationFile
            .Parse(CalibrationFile.ToJson(Calibrator.Fit(measured, truth.Surface)), "c.json")
            .For(truth.Surface, null);
        var check = new QuickCheck(fit);

        Assert.InRange(fit.Summary.ValidationNmseDb.Value, -48, -35);
        Assert.True(
            check.Judge([.. Measure(check.Block).Select(z => 2 * z)], receiver)
                is { Holds: true, GainChangeDb: > 5.9 and < 6.1 }
        );
        truth.Feeder[27] = 0;
        Assert.False(check.Judge(Measure(check.Block), receiver).Holds);
    }

    [Fact]
    public void A_wild_or_missing_reference_does_not_spoil_its_block()
    {
        var truth = new PlainSurface(8, 8);
        var plan = new CalibrationPlan(truth.Surface, new PlanSettings { Repeats = 4 });
        var readings = plan
            .Blocks.Select(block =>
                block
                    .Patterns.Select(p => truth.Read(p, block.Direction) + truth.Random.NextComplexGaussian(1e-7))
                    .ToArray()
            )
            .ToArray();
        readings[0][0] *= -3;
        readings[2][^1] = Complex.NaN;

        Assert.InRange(
            PlainSurface.ErrorDb(
                plan.Reduce(readings).Readings.Select(r => (truth.Read(r.Pattern, r.Direction), r.Value))
            ),
            -80,
            -65
        );
    }

    [Fact]
    [Trait("Category", "Slow")]
    public void A_quick_fit_of_a_block_coherent_scan_predicts_directions_it_never_saw()
    {
        var truth = new PlainSurface(16, 16) { Coupling = PlainSurface.Spherical(0.04, rings: 1) };
        truth.Feeder[77] = 0;
        var plan = new CalibrationPlan(
            truth.Surface,
            new PlanSettings
            {
                Receiver = Coherence.WithinCapture,
                Directions = PlanSettings.TurntableDirections,
                Repeats = 1,
            }
        );
        Complex[] Measure(PlanBlock block, double phase) =>
            [
                .. block.Patterns.Select(
                    (p, i) =>
                        (truth.Read(p, block.Direction) * Complex.FromPolarCoordinates(1, phase + (0.004 * i)))
                        + truth.Random.NextComplexGaussian(2e-5)
                ),
            ];

        var fit = Calibrator
            .Fit(
                plan.Reduce([.. plan.Blocks.Select(block => Measure(block, truth.Random.NextUniform(-3, 3)))]),
                truth.Surface,
                new FitSettings { Quick = true }
            )
            .Fits[0];

        Assert.InRange(
            PlainSurface.ErrorDb(fit, truth.Measure(100, truth.RandomDirections(100, 70), 300, hasPhase: false)),
            -60,
            -36
        );
        Assert.Equal([77], fit.Summary.DeadElements);
    }
}
