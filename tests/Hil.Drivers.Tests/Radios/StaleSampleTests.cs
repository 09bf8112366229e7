using System.Numerics;
using Hil.Core.Surfaces;
using Hil.Drivers.Controllers;
using Hil.Drivers.Receivers;
using Hil.Drivers.Sweeps;
using Hil.Drivers.Tests.Bridges;
using UnitsNet;

namespace Hil.Drivers.Tests.Radios;

/// <summary>
/// Each of 2,048 patterns has a gain of its own, so a reading tells which pattern it was taken under.
/// </summary>
public sealed class StaleSampleTests : BridgeTest
{
    private const double Step = 0.8 / 2048;

    /// <summary>Six of GNU Radio's buffers lie between the surface and the block.</summary>
    private const string AllBuffers = "50000";

    [SkippableFact]
    [Trait("Category", "Slow")]
    public async Task No_reading_of_2000_is_stale_behind_full_buffers_even_when_the_host_pauses()
    {
        var script = await StartAsync("throttled", AllBuffers);

        Assert.Equal(0, await CountWrongAsync(script, 2000, megahertz: 10));
    }

    [SkippableFact]
    public async Task Without_the_guard_the_same_flowgraph_gives_stale_readings()
    {
        var script = await StartAsync("throttled", "0");

        Assert.InRange(await CountWrongAsync(script, 200, megahertz: 10), 1, 200);
    }

    [SkippableTheory]
    [Trait("Category", "Slow")]
    [InlineData("tagged", "none", 300, 0)]
    [InlineData("untagged", "70000", 100, 0.01)]
    public async Task No_reading_is_stale_or_spoilt_when_the_radio_overflows(
        string kind,
        string buffered,
        int count,
        double share
    )
    {
        var script = await StartAsync(kind, buffered);

        // Without tags, a gap that hardly steps the tone's phase goes unseen, and costs under 1% of the reading.
        Assert.Equal(0, await CountWrongAsync(script, count, megahertz: 2, share));
        Assert.Contains("overflow", script.Log);
    }

    [SkippableFact]
    public async Task A_figure_for_the_buffers_that_is_far_too_low_is_found_out()
    {
        var script = await StartAsync("untagged", "2000");

        Has(
            "buffered= allows for 2000, so readings could be of an earlier pattern",
            await FailureAsync<DeviceException>(() => CountWrongAsync(script, 2000, megahertz: 2))
        );
    }

    private static Pattern PatternOf(int number) =>
        new([.. Enumerable.Range(0, 11).Select(n => (ushort)((number >> n) & 1))]);

    private async Task<BridgeScript> StartAsync(string kind, string buffered) =>
        Keep(
            await BridgeScript.StartFlowgraphAsync(
                2,
                Repository.PathOf("tests/Hil.Drivers.Tests/Radios/stale_radio.py"),
                kind,
                buffered
            )
        );

    /// <param name="share">Of its value, by which a reading may be off on top of half a step.</param>
    private async Task<int> CountWrongAsync(BridgeScript script, int count, double megahertz, double share = 0)
    {
        await using var controller = await OpenAsync<ISurfaceController>(script, DeviceKind.Controller);
        await using var receiver = await OpenAsync<IReceiver>(script, DeviceKind.Receiver);
        await receiver.ConfigureAsync(
            new ReceiverSettings(Carrier) { SampleRate = Frequency.FromMegahertz(megahertz) },
            default
        );
        var sweep = await PatternSweep.CreateAsync(controller, receiver, triggerWired: false, default);
        var numbers = Enumerable.Range(0, 2048).ToArray();
        new Random(1).Shuffle(numbers);

        var readings = new List<Complex>();
        await foreach (var block in sweep.MeasureAsync(numbers.Take(count).Select(PatternOf).Chunk(200), default))
        {
            readings.AddRange(block);
            await Task.Delay(150);
        }

        Assert.Equal(count, readings.Count);
        var errors = readings.Zip(numbers, (reading, number) => Math.Abs(reading.Real - (0.1 + (Step * number))));
        return errors.Zip(readings).Count(pair => pair.First > (Step / 2) + (share * pair.Second.Real));
    }
}
