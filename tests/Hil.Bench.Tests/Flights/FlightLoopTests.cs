using Hil.Association.Patterns;
using Hil.Association.Rules;
using Hil.Bench.Flights;
using Hil.Bench.Store;
using Hil.SimulatedDevices.Controllers;
using Hil.SimulatedDevices.Serving;

namespace Hil.Bench.Tests.Flights;

public class FlightLoopTests
{
    [SkippableTheory]
    [Trait("Category", "Slow")]
    [InlineData(false)]
    [InlineData(true)]
    public async Task On_the_ideal_hall_measured_predicted_and_true_rates_agree(bool pty)
    {
        Skip.If(pty && !DeviceServer.HasPseudoTerminals, "This system has no pseudo-terminals.");
        await using var bench = await TestBench.StartAsync(TestBench.Example("ideal-hall"), pty: pty);

        var run = await bench.RunAsync();

        Assert.Equal(8, run.IntervalCount());
        Assert.Equal(
            pty,
            run.Devices()
                .Where(device => device.Kind == "controller")
                .All(device => device.Resource.StartsWith("ASRL", StringComparison.Ordinal))
        );
        Assert.All(run.Intervals(), interval =>
        {
            var (measured, predicted, truth) = (
                interval.MeasuredRates.Average(),
                interval.PredictedRates.Average(),
                bench.TrueRates(run, interval).Average()
            );
            Assert.All([measured / predicted, measured / truth, predicted / truth], ratio =>
                Assert.InRange(ratio, 0.98, 1.02)
            );
        });
        bench.AssertSafe();
    }

    [Fact]
    [Trait("Category", "Slow")]
    public async Task The_same_seed_gives_the_same_result_and_another_does_not()
    {
        static async Task<double[]> RatesAsync(int seed)
        {
            await using var bench = await TestBench.StartAsync(
                TestBench.SmallHall + TestBench.Pin + TestBench.Imperfect + "drift_deg = 5",
                seed
            );
            return
            [
                .. (await bench.RunAsync(s => s with { Calibrate = true }))
                    .Intervals()
                    .SelectMany(interval => interval.MeasuredRates),
            ];
        }

        var first = await RatesAsync(5);

        Assert.Equal(first, await RatesAsync(5));
        Assert.NotEqual(first, await RatesAsync(6));
    }

    [Fact]
    public async Task The_EVM_of_a_single_stream_is_what_its_rate_implies()
    {
        await using var bench = await TestBench.StartAsync(
            TestBench.SmallHall + "[simulation]\nrf_chain_quality = 0.97\nreceiver_noise = '-75 dBm'"
        );

        var run = await bench.RunAsync();

        // An LMMSE estimate has a mean square error of 1 / (1 + SINR).
        Assert.All(run.Intervals(), interval =>
            Assert.All(interval.Evm.Zip(interval.MeasuredRates), uav =>
                Assert.InRange(uav.First.Value / Math.Pow(2, -uav.Second / 2), 0.94, 1.06)
            )
        );
        Assert.All(run.Intervals(), interval =>
            Assert.InRange(interval.MeasuredRates.Average() / interval.PredictedRates.Average(), 0.95, 1.05)
        );
        Assert.All(run.Intervals(), interval =>
            Assert.True(
                interval.MeasuredRates.Average() < 0.97 * bench.TrueRates(run, interval).Average(),
                "the receiver's faults must cost rate"
            )
        );
    }

    [Fact]
    [Trait("Category", "Slow")]
    public async Task Calibration_makes_predictions_hold_on_imperfect_surfaces()
    {
        await using var bench = await TestBench.StartAsync(
            TestBench.SmallHall + TestBench.Pin + TestBench.Imperfect + "coupling = 0.05"
        );

        var intervals = (await bench.RunAsync(s => s with { Calibrate = true, Compare = true })).Intervals().ToArray();

        static double Miss(IntervalResult interval) =>
            interval.PredictedRates.Zip(interval.MeasuredRates, (a, b) => Math.Abs(a - b)).Average();
        Assert.InRange(intervals.Average(Miss), 0, 0.05);
        Assert.True(intervals.Average(interval => Miss(interval.Uncalibrated)) > 5 * intervals.Average(Miss));
    }

    [Fact]
    [Trait("Category", "Slow")]
    public async Task Joint_design_triples_the_weakest_rate_through_the_wires_with_and_without_calibration()
    {
        await using var bench = await TestBench.StartAsync(TestBench.Example("hall"));
        var paper = await bench.RunAsync(s => s with { Intervals = 2 });

        var joint = await bench.RunAsync(s =>
            s with
            {
                Intervals = 2,
                CalibrationRun = paper.Id,
                Association = s.Association with { Patterns = PatternMethod.Joint },
            }
        );

        Assert.All(
            new Func<IntervalResult, IReadOnlyList<double>>[]
            {
                i => i.MeasuredRates,
                i => i.Uncalibrated.MeasuredRates,
            },
            rates =>
            {
                Assert.True(
                    joint.Intervals().Average(i => rates(i).Min()) > 3 * paper.Intervals().Average(i => rates(i).Min())
                );
                Assert.True(
                    joint.Intervals().Average(i => rates(i).Average())
                        > paper.Intervals().Average(i => rates(i).Average())
                );
            }
        );
    }

    [Theory]
    [InlineData(0, 8)]
    [InlineData(1, 16)]
    public async Task Without_a_flight_plan_a_sweep_finds_the_directions(int speed, int captures)
    {
        await using var bench = await TestBench.StartAsync(TestBench.SmallHallAt(speed));
        var planned = await bench.RunAsync();

        var located = await bench.RunAsync(s => s with { Locate = true });

        // In flight the located run measures later, on another channel, so there the directions are judged by their
        // fit.
        Assert.All(located.Intervals().SelectMany(interval => interval.Findings), finding =>
            Assert.InRange(finding.Explained.Value, 0.99, 1)
        );
        Assert.All(speed > 0 ? [] : planned.Intervals().Zip(located.Intervals()), pair =>
            Assert.InRange(pair.Second.MeasuredRates.Average() / pair.First.MeasuredRates.Average(), 0.97, 1.03)
        );
        Assert.Equal(3 * (captures + 1), located.Chunks(Phase.Probe, 0).Count());
        Assert.Contains(located.Notes(), note =>
            note.Text.Contains($"{captures} more captures", StringComparison.Ordinal)
        );
    }

    [Fact]
    public async Task With_a_hold_the_data_is_predicted_and_measured_later_in_the_flight()
    {
        await using var bench = await TestBench.StartAsync(TestBench.SmallHall + "[run]\nhold = '400 ms'");

        var run = await bench.RunAsync();

        Assert.All(run.Intervals(), interval => Assert.All(bench.TrueRates(run, interval).Index(), truth =>
            {
                Assert.Equal(interval.Time + 0.15, Assert.Single(interval.DataTimes), 1e-9);
                Assert.Equal(truth.Item, interval.MeasuredRates[truth.Index], 0.05);
                Assert.Equal(truth.Item, interval.PredictedRates[truth.Index], 0.05);
            }));
    }

    [Fact]
    public async Task No_pattern_passes_the_bias_limit()
    {
        await using var bench = await TestBench.StartAsync(
            TestBench.OneAp + "[surface]\ncolumns = 4\nrows = 4\nlevels = 256\n[limits]\nbias = '4 V'"
        );
        var highest = 0;
        ((ISimulatedSurface)bench.Simulator.Servers["ap0.controller"].Device).Latched += pattern =>
            highest = Math.Max(highest, pattern.Levels.ToArray().Max());

        var run = await bench.RunAsync(s => s with { Calibrate = true, Compare = true });

        // 4 V of 10 V is level 102 of 255.
        Assert.Equal(102, highest);
        Assert.All(run.Intervals(), interval =>
            Assert.InRange(interval.MeasuredRates.Average() / interval.PredictedRates.Average(), 0.95, 1.05)
        );
    }

    [Fact]
    public async Task A_stored_run_is_decided_again_without_hardware()
    {
        await using var bench = await TestBench.StartAsync(TestBench.SmallHall + TestBench.Pin + TestBench.Imperfect);
        var run = await bench.RunAsync(s => s with { Calibrate = true });
        var byNearest = await bench.RunAsync(s =>
            s with
            {
                Association = s.Association with { Rule = AssociationRule.Nearest },
            }
        );

        var same = Reassociation.Decide(run, bench.Bench.Settings.Association);
        var other = Reassociation.Decide(run, bench.Bench.Settings.Association with { Rule = AssociationRule.Nearest });

        Assert.Equal(
            run.Intervals().SelectMany(interval => interval.PredictedRates),
            same.SelectMany(interval => interval.PredictedRates)
        );
        Assert.Equal(
            byNearest.Intervals().SelectMany(interval => interval.Serving),
            other.SelectMany(interval => interval.Serving)
        );
    }
}
