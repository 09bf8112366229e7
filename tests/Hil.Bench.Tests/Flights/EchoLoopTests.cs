using System.Text;
using Hil.Association;
using Hil.Association.Learning;
using Hil.Association.Patterns;
using Hil.Association.Rules;
using Hil.Bench.Files;
using Hil.Bench.Flights;
using Hil.Bench.Running;
using Hil.Bench.Store;
using Hil.Core.Input;
using Hil.Core.Kernels;
using Hil.Core.Scenarios;
using Hil.Core.Surfaces;
using Hil.Host.Benches;
using Microsoft.Extensions.Logging.Abstractions;
using static System.FormattableString;

namespace Hil.Bench.Tests.Flights;

/// <summary>The loop on channels that its plan does not predict.</summary>
public class EchoLoopTests(Xunit.Abstractions.ITestOutputHelper output)
{
    private const string Surface = "[surface]\ncolumns = 10\nrows = 10\nlevels = 2\n";
    private const string Room = "[channel]\nmodel = 'room'\nsize = [12, 12, 8]\nk_factor_db = 3\n";
    private const string Survey =
        "[simulation]\nsurvey_error = 0.05\ncable_error = 0.3\nphase_error_deg = 15\noff_leakage = 0.1\n";

    [Theory]
    [Trait("Category", "Slow")]
    [InlineData(false)]
    [InlineData(true)]
    public async Task In_a_small_lab_with_echoes_the_weakest_rate_is_high_and_as_predicted(bool calibrate)
    {
        var weakest = new List<double>();
        foreach (var seed in new[] { 1, 2, 3 })
        {
            using var lab = new SmallLab(seed);
            await using var bench = await TestBench.StartAsync(lab.Toml);

            var run = await bench.RunAsync(s => s with { Calibrate = calibrate });

            var intervals = run.Intervals().ToArray();
            foreach (var interval in intervals)
            {
                Pattern Latched(int l) => run.ChunkAt(new ChunkKey(Phase.Data, l, interval.Index)).Patterns[0];
                var truth = interval.Serving.Select((set, k) => lab.TrueRate(k, set, Latched)).Min();
                var measured = interval.MeasuredRates.Min();
                output.WriteLine(
                    Invariant($"seed {seed}: predicted {interval.PredictedRates.Min():F3}, ")
                        + Invariant($"measured {measured:F3}, true {truth:F3}, ")
                        + Invariant($"Algorithm 1 {interval.PaperRates.Min():F3}, {interval.Captures} captures")
                );
                Assert.InRange(measured / truth, 0.98, 1.02);
                Assert.InRange(interval.PredictedRates.Min() / measured, 0.9, 1.1);
                Assert.All(interval.Findings, finding => Assert.Equal(DesignBasis.Field, finding.Basis));
                weakest.Add(measured);
            }

            Assert.InRange(intervals[0].Captures, calibrate ? 30 : 65, calibrate ? 55 : 85);
            Assert.InRange(intervals[1].Captures, 1, 12);
        }

        Assert.InRange(weakest.Min(), 1.35, 3);
    }

    [Theory]
    [InlineData(false, 101, 200)]
    [InlineData(true, 40, 100)]
    public async Task Standing_still_IQ_captures_give_the_field_by_list_and_later_intervals_reuse_it(
        bool calibrate,
        int fewest,
        int most
    )
    {
        await using var bench = await StartAsync(0, Room + Survey + "[calibration]\nquick = true");
        var lists = 0;
        bench.Simulator.Servers["ap0.receiver"].OnRequest = bytes =>
        {
            lists += Encoding.ASCII.GetString(bytes).Contains("FETC:WAV0?", StringComparison.Ordinal) ? 1 : 0;
            return bytes;
        };
        var calibration = calibrate ? await bench.CalibrateAsync() : null;
        lists = 0;

        var run = await bench.RunAsync(s => s with { CalibrationRun = calibration?.Id });
        var onPlan = await bench.RunAsync(s =>
            s with
            {
                CalibrationRun = calibration?.Id,
                DesignOn = DesignBasis.Plan,
            }
        );

        var intervals = run.Intervals().ToArray();
        Assert.InRange(intervals[0].Captures, fewest, most);
        Assert.All(intervals[1..], later => Assert.Equal(12, later.Captures));
        Assert.InRange(lists, 1, 4);
        Assert.All(intervals, interval =>
            Assert.InRange(interval.PredictedRates.Min() / bench.TrueRates(run, interval).Min(), 0.9, 1.1)
        );
        Assert.True(Weakest(run, i => i.MeasuredRates) > 1.5 * Weakest(onPlan, i => i.MeasuredRates));
        Assert.True(Weakest(run, i => i.MeasuredRates) > 1.5 * Weakest(run, i => i.PaperRates));
        Assert.Contains(run.Notes(), note =>
            note.Text.EndsWith("and the last sweep still holds.", StringComparison.Ordinal)
        );
        Assert.Contains(onPlan.Notes(), note =>
            note.IsWarning && note.Text.Contains("do not fit", StringComparison.Ordinal)
        );
        AssertDecidedAlikeAgain(run);
    }

    [Fact]
    public async Task A_field_that_no_longer_holds_is_swept_again()
    {
        // At 0.1 mm/s the room stands still for a sweep, and has changed a hundred seconds later.
        var slow = TestBench
            .SmallHall.Replace(
                "[flight]",
                "[flight]\nvelocity = [0, 1e-4, 0]\nduration = 300",
                StringComparison.Ordinal
            )
            .Replace("[association]", "[association]\npatterns = 'joint'", StringComparison.Ordinal);
        await using var bench = await TestBench.StartAsync(slow + TestBench.Pin + Room);

        var run = await bench.RunAsync();

        Assert.Equal([0, 1, 2], run.Chunks(Phase.FieldSweep, 0).Select(chunk => chunk.Key.Step).Distinct());
        Assert.All(run.Intervals(), interval =>
            Assert.InRange(interval.PredictedRates.Min() / interval.MeasuredRates.Min(), 0.9, 1.1)
        );
    }

    [Fact]
    [Trait("Category", "Slow")]
    public async Task In_flight_patterns_rest_on_statistics_last_the_interval_and_beat_the_paper()
    {
        var runs = new List<IntervalResult>();
        foreach (var seed in new[] { 1, 2, 3 })
        {
            await using var bench = await StartAsync(1, Room + Survey, seed);
            var run = await bench.RunAsync(s => s with { Intervals = 8 });
            runs.AddRange(run.Intervals());
            Assert.All(run.Intervals(), interval =>
                Assert.Equal(bench.TrueRates(run, interval), interval.MeasuredRates, (a, b) => Math.Abs(a - b) < 0.1)
            );
            Assert.Empty(run.Chunks(Phase.FieldSweep, 0));
            AssertDecidedAlikeAgain(run);
        }

        Assert.All(runs.SelectMany(interval => interval.Findings), finding =>
            Assert.Equal(DesignBasis.Statistics, finding.Basis)
        );
        Assert.All(runs, interval => Assert.Equal(interval.Time + 0.4375, interval.DataTimes[^1], 1e-9));
        Assert.All(runs, interval => Assert.Equal(interval.Captures * 8.192e-3, interval.AirTime, 1e-6));
        Assert.True(
            runs.Average(interval => interval.MeasuredRates.Min()) > runs.Average(interval => interval.PaperRates.Min())
        );
        Assert.InRange(runs.Average(interval => RatePoint.Of(interval).Covered).Value, 0.8, 0.97);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    public async Task Where_the_plan_is_right_it_is_used_and_nothing_is_swept(int speed)
    {
        await using var bench = await StartAsync(speed, "");

        var run = await bench.RunAsync(s => s with { Intervals = 8 });

        Assert.All(run.Intervals().SelectMany(interval => interval.Findings), finding =>
        {
            Assert.Equal(DesignBasis.Plan, finding.Basis);
            Assert.InRange(finding.Explained.Value, 0.999, 1);
        });
        Assert.DoesNotContain(run.Notes(), note => note.IsWarning);
    }

    [Fact]
    public async Task The_UAVs_fly_on_between_captures_so_a_sweep_in_flight_shows_no_field()
    {
        await using var bench = await StartAsync(1, "");

        var run = await bench.RunAsync(s => s with { DesignOn = DesignBasis.Field, Intervals = 1 });
        var chosen = await bench.RunAsync(s => s with { Intervals = 1, Hold = TimeSpan.FromSeconds(0.5) });

        // The repeated probe comes seven captures after the first. Against stream 0, each stream has turned by its
        // path.
        var probes = run.Chunks(Phase.Probe, 0).ToArray();
        double Path(int s, double seconds) =>
            (bench.Bench.Scenario.Uavs[s].AntennasAt(seconds)[0] - new Vector3D(2, 2, 8)).Length;
        double Lengthening(int s) => Path(s, 7 * 8.192e-3) - Path(s, 0);
        Assert.All([1, 2, 3], (int s) =>
        {
            var turn = probes[7].Readings[s] / probes[0].Readings[s] / (probes[7].Readings[0] / probes[0].Readings[0]);
            Assert.Equal(
                0,
                (turn * ComplexMath.Phasor(Math.Tau / 0.025 * (Lengthening(s) - Lengthening(0)))).Phase,
                0.05
            );
        });
        Assert.True(Weakest(run, i => i.MeasuredRates) < 0.7 * Weakest(chosen, i => i.MeasuredRates));
    }

    [Fact]
    public async Task The_loop_falls_back_when_the_papers_patterns_measure_better()
    {
        // A deadline of nothing leaves joint design with its start, which here has every element off but one.
        await using var bench = await StartAsync(0, "");

        var run = await bench.RunAsync(s =>
            s with
            {
                Association = s.Association with
                {
                    CustomPatterns = new OneElement(),
                    Rule = AssociationRule.Nearest,
                    Deadline = TimeSpan.Zero,
                    Fairness = 0,
                },
            }
        );

        Assert.All(run.Intervals(), interval =>
        {
            Assert.True(interval.FellBack);
            Assert.Equal(
                run.ChunkAt(new ChunkKey(Phase.Trial, 0, interval.Index)).Patterns,
                run.ChunkAt(new ChunkKey(Phase.Data, 0, interval.Index)).Patterns
            );
            Assert.InRange(interval.MeasuredRates.Average() / interval.PredictedRates.Average(), 0.97, 1.03);
        });
        Assert.Contains(run.Notes(), note =>
            note.IsWarning && note.Text.Contains("measured better", StringComparison.Ordinal)
        );
    }

    [Fact]
    public async Task A_run_on_a_ray_file_resumes_after_the_file_is_gone()
    {
        using var folder = new TemporaryFolder();
        var path = folder.Write(
            "rays.csv",
            "ap,uav,antenna,re,im,theta_deg,phi_deg\n0,0,0,1e-3,0,150,0\n0,1,0,1e-3,0,140,130\n"
        );
        await using var bench = await TestBench.StartAsync(
            TestBench.OneAp + TestBench.Pin + $"[channel]\nrays = '{path}'"
        );
        var run = await bench.InterruptAsync(s => s with { Intervals = 3 }, step => step is IntervalCompleted);
        File.Delete(path);

        await using var again = await HostedBench.StartAsync(BenchFile.Of(run), NullLogger.Instance, default);
        await new BenchRunner(again.Session, bench.Store, NullLogger.Instance).ResumeAsync(run, default);

        Assert.Equal(3, run.IntervalCount());
        Assert.Equal(
            run.Intervals().First().MeasuredRates.Average(),
            run.Intervals().Last().MeasuredRates.Average(),
            0.2
        );
    }

    [Theory]
    [InlineData("[devices]\nreceiver = 'simulated:rs-znb'\nstand_in = true\n" + Room, "so it cannot play a room")]
    [InlineData(
        "[devices]\nreceiver = 'simulated:rs-nrp'\nswitch = 'simulated'\n[run]\ndesign_on = 'field'",
        "it measures no phase"
    )]
    public async Task What_the_bench_cannot_do_is_refused(string tables, string message)
    {
        await using var bench = await StartAsync(0, tables);

        Assert.Contains(
            message,
            (await Assert.ThrowsAsync<InputException>(() => bench.RunAsync())).Message,
            StringComparison.Ordinal
        );
    }

    private static Task<TestBench> StartAsync(int speed, string tables, int seed = 0) =>
        TestBench.StartAsync(
            TestBench
                .SmallHallAt(speed)
                .Replace("[association]", "[association]\npatterns = 'joint'", StringComparison.Ordinal)
                + Surface
                + tables,
            seed
        );

    private static double Weakest(StoredRun run, Func<IntervalResult, IReadOnlyList<double>> rates) =>
        run.Intervals().Average(interval => rates(interval).Min());

    private static void AssertDecidedAlikeAgain(StoredRun run) =>
        Assert.All(
            run.Intervals()
                .Zip(Reassociation.Decide(run, RunSettings.Of(run).Association))
                .Where(pair => !pair.First.FellBack),
            pair =>
                Assert.Equal(pair.First.PredictedRates, pair.Second.PredictedRates, (a, b) => Math.Abs(a - b) < 0.02)
        );

    private sealed class OneElement : IPatternDesigner
    {
        public IReadOnlyList<double> Design(HallState hall, int ap, IReadOnlyList<int> served) =>
            [1, .. new double[99]];
    }
}
