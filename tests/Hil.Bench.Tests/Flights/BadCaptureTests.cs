using System.Globalization;
using System.Text.Json;
using System.Text.RegularExpressions;
using Hil.Association.Learning;
using Hil.Association.Patterns;
using Hil.Bench.Running;
using Hil.Bench.Store;
using Hil.Core.Input;
using Hil.Drivers;

namespace Hil.Bench.Tests.Flights;

/// <summary>One 6 x 5 surface with two streams, whose receiver or wiring is at fault.</summary>
public class BadCaptureTests
{
    private const string Analyser = "receiver = 'simulated:rs-znb'\nswitch = 'simulated'\n";

    [Theory]
    [InlineData("lost_samples = 0.4", "two frames that disagree")]
    [InlineData("bursts = 0.4", "disturbed by a burst")]
    [InlineData("stale_captures = 0.3", "was stale")]
    [InlineData("clip_level = '-55 dBm'", "was clipped")]
    public async Task A_damaged_capture_is_named_and_taken_again(string fault, string message)
    {
        await using var bench = await StartAsync("", fault);

        var run = await bench.RunAsync(s => s with { Intervals = 8 });

        AssertTrueRates(bench, run);
        AssertWarns(run, message);
    }

    [Fact]
    public async Task Damaged_captures_of_a_list_are_taken_again_one_by_one()
    {
        await using var bench = await StartAsync("", "lost_samples = 0.7\n[channel]\nmodel = 'factory'");

        var run = await bench.RunAsync(s =>
            s with
            {
                Association = s.Association with { Patterns = PatternMethod.Joint },
            }
        );

        var interval = Assert.Single(run.Intervals());
        Assert.Equal(DesignBasis.Field, interval.Findings[0].Basis);
        Assert.Equal(interval.PredictedRates, interval.MeasuredRates, (a, b) => Math.Abs(a - b) < 0.05);
    }

    [Theory]
    [InlineData(
        "",
        "lost_samples = 1",
        "12 captures in a row could not be used; the last has two frames that disagree"
    )]
    [InlineData("", "bursts = 1", "the last was disturbed by a burst")]
    [InlineData("", "clip_level = '-180 dBm'", "the last was clipped")]
    [InlineData("", "swapped_iq = true", "inverted spectrum: I and Q are exchanged. Change swap_iq")]
    [InlineData("", "receiver_lags = true", "each is of the pattern before")]
    [InlineData(Analyser, "receiver_lags = true", "each is of the pattern before")]
    public async Task A_fault_that_stays_ends_the_run_with_its_name_and_no_rate(
        string devices,
        string fault,
        string message
    )
    {
        await using var bench = await StartAsync(devices, fault);

        var error = await Assert.ThrowsAsync<DeviceException>(() => bench.RunAsync());

        Assert.StartsWith("ap0.receiver: ", error.Message, StringComparison.Ordinal);
        Assert.Contains(message, error.Message, StringComparison.Ordinal);
        Assert.Equal(0, bench.Store.Get("latest").IntervalCount());
        bench.AssertSafe();
    }

    [Fact]
    public async Task The_bench_file_undoes_an_exchange_of_I_and_Q()
    {
        await using var bench = await StartAsync(
            "receiver = { resource = 'simulated', swap_iq = true }\n",
            "swapped_iq = true"
        );

        var run = await bench.RunAsync(s => s with { Calibrate = true });

        AssertTrueRates(bench, run);
        Assert.DoesNotContain(run.Notes(), note => note.IsWarning);
    }

    [Fact]
    public async Task A_short_trace_is_reported_by_its_number_of_points()
    {
        await using var bench = await StartAsync(Analyser, "missing_points = 3");

        var error = await Assert.ThrowsAsync<DeviceException>(() => bench.CalibrateAsync());

        var counts = Regex.Match(error.Message, @"ap0.receiver: .* it sent (\d+) points, where (\d+) should be").Groups;
        Assert.Equal(
            3,
            int.Parse(counts[2].Value, CultureInfo.InvariantCulture)
                - int.Parse(counts[1].Value, CultureInfo.InvariantCulture)
        );
        Assert.DoesNotContain("trigger", error.Message, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(true, PatternMethod.Paper, "and would if streams 0 and 1 were exchanged")]
    [InlineData(false, PatternMethod.Joint, "and would if streams 0 and 1 were exchanged")]
    [InlineData(false, PatternMethod.Paper, "the probes do not fit the stated directions")]
    public async Task Streams_on_each_others_switch_ports_are_named(
        bool calibrate,
        PatternMethod patterns,
        string message
    )
    {
        await using var crossed = await StartAsync(Analyser, "stream_wiring = [1, 0]");
        await using var sound = await StartAsync(Analyser, "");
        RunSettings Change(RunSettings s) =>
            s with
            {
                Calibrate = calibrate,
                Association = s.Association with { Patterns = patterns },
            };

        AssertWarns(await crossed.RunAsync(Change), message);
        Assert.DoesNotContain((await sound.RunAsync(Change)).Notes(), note => note.IsWarning);
    }

    [Fact]
    public async Task A_calibration_of_noise_warns_wherever_it_is_used_and_one_of_zeros_is_refused()
    {
        await using var bench = await StartAsync("", "range_loss_db = 150");
        var calibration = await bench.CalibrateAsync();

        AssertWarns(await bench.RunAsync(s => s with { CalibrationRun = calibration.Id }), "ap0: The model is poor");

        var json = System.Text.Json.Nodes.JsonNode.Parse(calibration.CalibrationJson(0));
        json["fits"][0]["coefficients"]["feeder"] = JsonSerializer.SerializeToNode(
            Enumerable.Repeat(new double[2], 30)
        );
        await using var zeros = await StartAsync(
            $"calibration = '{bench.Folder.Write("zeros.json", json.ToJsonString())}'\n",
            ""
        );
        var error = await Assert.ThrowsAsync<InputException>(() => zeros.RunAsync());
        Assert.Contains("zeros.json: every coefficient of its feeder is zero", error.Message, StringComparison.Ordinal);
    }

    [Fact]
    public async Task A_UAV_behind_the_surface_gets_no_rate_and_a_warning()
    {
        await using var bench = await TestBench.StartAsync(
            TestBench.OneAp.Replace("[-1, 1, 1]", "[-1, 1, 5]", StringComparison.Ordinal) + TestBench.Pin
        );

        var run = await bench.RunAsync();

        Assert.InRange(run.Intervals().Single().MeasuredRates[1], 0, 1e-3);
        AssertWarns(run, "uav[1] is behind the surface of ap[0]");
    }

    private static Task<TestBench> StartAsync(string devices, string simulation) =>
        TestBench.StartAsync(
            TestBench.OneAp.Replace("[flight]", "[flight]\nvelocity = [0, 0, 0]", StringComparison.Ordinal)
                + $"{devices}{TestBench.Pin}[simulation]\n{simulation}"
        );

    private static void AssertWarns(StoredRun run, string message) =>
        Assert.Contains(run.Notes(), note => note.IsWarning && note.Text.Contains(message, StringComparison.Ordinal));

    private static void AssertTrueRates(TestBench bench, StoredRun run) =>
        Assert.All(run.Intervals(), interval =>
            Assert.InRange(interval.MeasuredRates.Average() / bench.TrueRates(run, interval).Average(), 0.98, 1.02)
        );
}
