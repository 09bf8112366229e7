using Hil.Bench.Files;
using Hil.Bench.Store;
using Hil.Core.Input;
using Hil.Host.Benches;

namespace Hil.Bench.Tests.Flights;

/// <summary>The loop on what a lab owns.</summary>
public class LabBenchTests
{
    [Theory]
    [Trait("Category", "Slow")]
    [InlineData("keysight-pna", "hislip")]
    [InlineData("keysight-ena", "socket")]
    [InlineData("rs-znb", "vxi-11")]
    [InlineData("librevna", "socket")]
    [InlineData("copper-mountain", "socket")]
    public async Task A_network_analyser_calibrates_and_sounds_the_streams_through_the_switch(string model, string link)
    {
        await using var bench = await TestBench.StartAsync(
            $"{TestBench.OneAp}receiver = 'simulated:{model}'\nswitch "
                + "= 'simulated'\nstream_ports = [3, 0]\ncalibration_port = 1\n"
                + $"{TestBench.Pin}{TestBench.Imperfect}receiver_link = '{link}'"
        );

        var run = await bench.RunAsync(s => s with { Calibrate = true });

        var interval = Assert.Single(run.Intervals());
        Assert.All(bench.TrueRates(run, interval).Index(), truth =>
        {
            Assert.Equal(truth.Item, interval.MeasuredRates[truth.Index], 0.02 + (0.02 * truth.Item));
            Assert.Equal(truth.Item, interval.PredictedRates[truth.Index], 0.05 + (0.05 * truth.Item));
        });
        Assert.All(interval.Evm, Assert.Null);
        bench.AssertSafe();
    }

    [Theory]
    [Trait("Category", "Slow")]
    [InlineData("rs-nrp")]
    [InlineData("rigol-dsa800")]
    [InlineData("keysight-x-power")]
    public async Task A_power_receiver_scores_and_associates_and_says_what_it_cannot_measure(string model)
    {
        const string Shared = TestBench.SmallHall + TestBench.Pin;
        await using var iq = await TestBench.StartAsync(Shared);
        await using var bench = await TestBench.StartAsync(
            $"{Shared}[measurement]\nsource_power = '20 dBm'\n[devices]\n"
                + $"receiver = 'simulated:{model}'\nswitch = 'simulated'"
        );

        var (run, reference) = (await bench.RunAsync(), await iq.RunAsync());

        Assert.All(run.Intervals(), interval => Assert.Null(interval.MeasuredRates));
        Assert.All(
            run.Intervals()
                .SelectMany(i => i.Scores)
                .SelectMany(ap => ap)
                .Zip(reference.Intervals().SelectMany(i => i.Scores).SelectMany(ap => ap)),
            pair => Assert.InRange(pair.First / pair.Second, 0.8, 1.25)
        );
        Assert.Contains(run.Notes(), note =>
            note.IsWarning && note.Text.Contains("joint rate", StringComparison.Ordinal)
        );
        bench.AssertSafe();
    }

    [Fact]
    public async Task One_surface_on_a_turntable_stands_in_for_every_AP()
    {
        await using var bench = await TestBench.StartAsync(TestBench.Example("turntable"));

        var run = await bench.RunAsync(s => s with { Calibrate = true });

        Assert.Single(run.Devices(), device => device.Kind == "controller");
        Assert.All(run.Intervals(), interval =>
            Assert.InRange(interval.MeasuredRates.Average() / bench.TrueRates(run, interval).Average(), 0.98, 1.02)
        );
        Assert.All(run.Intervals(), interval =>
            Assert.InRange(interval.MeasuredRates.Average() / interval.PredictedRates.Average(), 0.95, 1.05)
        );
    }

    [Fact]
    [Trait("Category", "Slow")]
    public async Task A_mixed_bench_differs_from_a_simulated_one_only_by_resource_strings()
    {
        // The "real" AP is served by another simulator, of which the bench knows nothing but these strings. Its
        // antennas stand still.
        var text = TestBench
            .Example("mixed")
            .Replace("intervals = 4", "intervals = 2\nvelocity = [0, 0, 0]", StringComparison.Ordinal);
        using var lab = Simulation.Start(BenchFile.Parse(text, "lab.toml"));
        foreach (
            var (kind, value) in new[]
            {
                ("controller", "simulated"),
                ("receiver", "simulated:keysight-pna"),
                ("switch", "simulated"),
            }
        )
        {
            text = text.Replace(
                $"{kind} = \"{value}\"",
                $"{kind} = \"{lab.Resources["prototype." + kind]}\"",
                StringComparison.Ordinal
            );
        }

        await using var bench = await TestBench.StartAsync(text);
        var run = await bench.RunAsync(s => s with { Calibrate = true });

        Assert.Equal(
            ["prototype.controller", "prototype.receiver", "prototype.switch"],
            run.Devices()
                .Where(device => !bench.Simulator.Servers.ContainsKey(device.Name))
                .Select(device => device.Name)
        );
        // They are twins all the same, and the record must say so.
        Assert.All(run.Devices(), device => Assert.True(device.Simulated));
        Assert.Equal("simulated", run.Calibration(2).Conditions["readings"]);
        Assert.False(DeviceRecord.IsOfTwin("Keysight Technologies,N5242A,MY48420869,A.10.65.01"));
        Assert.All(run.Intervals(), interval =>
            Assert.InRange(interval.MeasuredRates.Average() / bench.TrueRates(run, interval, lab).Average(), 0.97, 1.03)
        );
    }

    [Fact]
    public async Task The_OpenSourceRIS_board_runs_the_loop()
    {
        await using var bench = await TestBench.StartAsync(
            TestBench.OneAp + "controller = 'simulated:open-source-ris'\n[surface]\nlevels = 2"
        );

        var run = await bench.RunAsync();

        Assert.All(run.Intervals(), interval =>
            Assert.InRange(interval.MeasuredRates.Average() / bench.TrueRates(run, interval).Average(), 0.98, 1.02)
        );
    }

    [Theory]
    [InlineData("[devices]\nreceiver = 'simulated:rs-znb'", "give this AP a switch, or set stand_in")]
    [InlineData(
        "[devices]\nreceiver = 'simulated:rs-znb'\nstand_in = true\n[limits]\ntheta_deg = [-10, 10]",
        "cannot reach within [limits]"
    )]
    [InlineData(
        "[devices]\nturntable = 'none'\n[run]\ncalibrate = true\n[calibration]\ndirections = [0, 30]",
        "has no turntable"
    )]
    public async Task A_bench_that_cannot_do_the_run_is_refused_before_anything_is_recorded(
        string tables,
        string message
    )
    {
        await using var bench = await TestBench.StartAsync(TestBench.SmallHall + tables);

        Assert.Contains(
            message,
            (await Assert.ThrowsAsync<InputException>(() => bench.RunAsync())).Message,
            StringComparison.Ordinal
        );
        Assert.Empty(bench.Store.List());
    }

    [Fact]
    public async Task A_controller_of_another_grid_is_refused()
    {
        var error = await Assert.ThrowsAsync<InputException>(() =>
            TestBench.StartAsync(TestBench.OneAp + "controller = 'simulated:open-source-ris'\n" + TestBench.Pin)
        );

        Assert.Contains("needs rows = 16, columns = 16, levels = 2", error.Message, StringComparison.Ordinal);
    }
}
