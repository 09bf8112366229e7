using Hil.Bench.Running;
using Hil.Bench.Store;
using Hil.Drivers;
using Hil.SimulatedDevices.Controllers;

namespace Hil.Bench.Tests.Flights;

public class FlightFaultTests
{
    private const string Hall = TestBench.SmallHall + TestBench.Pin;

    [Theory]
    [Trait("Category", "Slow")]
    [InlineData("ap1.receiver")]
    [InlineData("ap1.controller")]
    public async Task An_AP_that_stops_answering_is_dropped_and_the_others_go_on(string device)
    {
        await using var bench = await TestBench.StartAsync(Hall);
        bench.OnProgress = step =>
            When(step is IntervalCompleted { Interval.Index: 0 }, bench.Simulator.Servers[device].Unplug);

        var run = await bench.RunAsync();

        Assert.Equal(
            [
                [],
                [1],
                [1],
            ],
            run.Intervals().Select(interval => interval.DroppedAps)
        );
        Assert.All(run.Intervals(1), interval =>
            Assert.All(interval.Serving, set => Assert.Equal([0, 2], set.Order()))
        );
        Assert.All(run.Intervals(), interval =>
            Assert.InRange(interval.MeasuredRates.Average() / bench.TrueRates(run, interval).Average(), 0.98, 1.02)
        );
        Assert.Contains(run.Notes(), note =>
            note.IsWarning
            && note.Text.StartsWith($"ap1 is dropped, and the others go on. {device}:", StringComparison.Ordinal)
        );
        bench.AssertSafe(except: device);
        bench.Simulator.Servers[device].Plug();
    }

    [Fact]
    [Trait("Category", "Slow")]
    public async Task When_the_last_AP_goes_the_run_fails_safe_and_resumes_once_it_is_back()
    {
        await using var bench = await TestBench.StartAsync(TestBench.OneAp + TestBench.Pin);
        var receiver = bench.Simulator.Servers["ap0.receiver"];
        bench.OnProgress = step => When(step is IntervalCompleted { Interval.Index: 0 }, receiver.Unplug);

        await Assert.ThrowsAnyAsync<DeviceException>(() => bench.RunAsync(s => s with { Intervals = 3 }));

        bench.AssertSafe();
        Assert.Equal(RunStatus.Failed, bench.Store.List()[0].Status);
        receiver.Plug();
        Assert.Equal(3, (await bench.Runner.ResumeAsync(bench.Store.Get("latest"), default)).IntervalCount());
    }

    [Fact]
    public async Task A_capture_during_which_the_controller_reset_is_taken_again()
    {
        await using var bench = await TestBench.StartAsync(TestBench.SmallHallAt(0) + TestBench.Pin);
        var (controller, requests) = (bench.Simulator.Servers["ap0.controller"], 0);
        bench.Simulator.Servers["ap0.receiver"].OnRequest = bytes =>
        {
            When(
                System.Text.Encoding.ASCII.GetString(bytes).Contains("READ:", StringComparison.Ordinal)
                    && ++requests % 2 == 0,
                controller.Reset
            );
            return bytes;
        };

        var run = await bench.RunAsync();

        Assert.True(requests > 10);
        Assert.All(run.Intervals(), interval =>
            Assert.InRange(interval.MeasuredRates.Average() / bench.TrueRates(run, interval).Average(), 0.98, 1.02)
        );
        Assert.All(run.Intervals(), interval => Assert.Empty(interval.DroppedAps));
    }

    [Fact]
    public async Task A_fault_in_the_host_leaves_the_bench_safe()
    {
        await using var bench = await TestBench.StartAsync(Hall);
        bench.OnProgress = step => When(step is IntervalCompleted, () => throw new InvalidOperationException("broken"));

        await Assert.ThrowsAsync<InvalidOperationException>(() => bench.RunAsync());

        bench.AssertSafe();
        Assert.Equal((RunStatus.Failed, "broken"), (bench.Store.List()[0].Status, bench.Store.List()[0].Message));
    }

    [Theory]
    [Trait("Category", "Slow")]
    [InlineData(2)]
    [InlineData(5)]
    public async Task A_run_interrupted_within_an_interval_resumes_with_no_chunk_lost_or_doubled(int latches)
    {
        await using var bench = await TestBench.StartAsync(Hall);
        using var stop = new CancellationTokenSource();
        ((ISimulatedSurface)bench.Simulator.Servers["ap2.controller"].Device).Latched += pattern =>
            When(pattern.Levels.Contains((ushort)1) && --latches == 0, () => _ = stop.CancelAsync());
        await Assert.ThrowsAnyAsync<OperationCanceledException>(() =>
            bench.RunAsync(s => s with { Intervals = 40 }, stop.Token)
        );
        bench.AssertSafe();
        var run = bench.Store.Get("latest");
        var (status, before) = (run.Summary().Status, run.Chunks().SelectMany(chunk => chunk.Readings).ToArray());

        await bench.Runner.ResumeAsync(run, default);

        Assert.Equal((RunStatus.Interrupted, RunStatus.Completed), (status, run.Summary().Status));
        Assert.Equal(Enumerable.Range(0, 40), run.Intervals().Select(interval => interval.Index));
        Assert.Equal(before, run.Chunks().SelectMany(chunk => chunk.Readings).Take(before.Length));
        Assert.Distinct(run.Chunks().Select(chunk => chunk.Key));
    }

    [Fact]
    public async Task Pilots_that_nobody_hears_fail_the_run_with_advice()
    {
        await using var bench = await TestBench.StartAsync(Hall + "[simulation]\nreceiver_noise = '-20 dBm'");

        Assert.Contains(
            "No AP finds the pilots",
            (await Assert.ThrowsAsync<ProcedureException>(() => bench.RunAsync())).Message,
            StringComparison.Ordinal
        );
    }

    private static void When(bool condition, Action action)
    {
        if (condition)
        {
            action();
        }
    }
}
