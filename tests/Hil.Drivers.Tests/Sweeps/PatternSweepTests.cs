using System.Numerics;
using Hil.Core.Channels;
using Hil.Core.Input;
using Hil.Drivers.Receivers;
using Hil.Drivers.Sweeps;
using Hil.Drivers.Tests.Rigs;
using Hil.SimulatedDevices.Controllers;
using Hil.SimulatedDevices.Serving;
using Hil.SimulatedDevices.Triggers;
using UnitsNet;

namespace Hil.Drivers.Tests.Sweeps;

public sealed class PatternSweepTests : RigTest
{
    [Theory]
    [InlineData("keysight-pna", true, true, Coherence.Throughout)]
    [InlineData("keysight-ena", true, true, Coherence.Throughout)]
    [InlineData("rs-znb", true, true, Coherence.Throughout)]
    [InlineData("keysight-x", true, true, Coherence.WithinCapture)]
    [InlineData("keysight-pna", false, false, Coherence.Throughout)]
    [InlineData("rs-znb", false, false, Coherence.Throughout)]
    [InlineData("keysight-x", false, false, Coherence.PowerOnly)]
    [InlineData("keysight-x-power", true, false, Coherence.PowerOnly)]
    [InlineData("librevna", true, false, Coherence.Throughout)]
    [InlineData("copper-mountain", true, false, Coherence.Throughout)]
    [InlineData("rigol-dsa800", true, false, Coherence.PowerOnly)]
    [InlineData("rs-nrp", true, false, Coherence.PowerOnly)]
    public async Task Every_receiver_gives_each_pattern_its_own_reading(
        string receiver,
        bool wired,
        bool usesLists,
        Coherence coherence
    )
    {
        var sweep = await Rig.SweepAsync(Rig.ServeController().Resource, Rig.ServeReceiver(receiver).Resource, wired);

        Assert.Equal((usesLists, coherence), (sweep.UsesLists, sweep.Coherence));
        Assert.Equal(0, await Rig.MeasureAsync(sweep, Rig.Patterns(usesLists ? 3000 : 40), usesLists ? 700 : 15));
        Assert.Equal(0, sweep.Repeats);
        Assert.True(sweep.TimePerReading > TimeSpan.Zero);
    }

    [SkippableTheory]
    [InlineData(ServerTransport.Vxi11)]
    [InlineData(ServerTransport.HiSlip)]
    [InlineData(ServerTransport.PseudoTerminal)]
    public async Task Lists_run_over_every_transport_in_modelled_time(ServerTransport transport)
    {
        var (controller, receiver) = (
            Rig.ServeController(options: Over(transport)),
            Rig.ServeReceiver("keysight-pna", Over(transport))
        );
        controller.Device.ModelsTime = receiver.Device.ModelsTime = true;

        Assert.Equal(
            0,
            await Rig.MeasureAsync(await Rig.SweepAsync(controller.Resource, receiver.Resource), Rig.Patterns(900), 400)
        );
    }

    [Theory]
    [InlineData(1)]
    [InlineData(7)]
    public async Task A_tiny_list_memory_and_a_slew_limit_still_work(int capacity)
    {
        Rig.Limits = new SafetyLimits { Slew = ElectricPotentialChangeRate.FromVoltsPerSeconds(1e5) };
        var sweep = await Rig.SweepAsync(
            Rig.ServeController(new ControllerBoard(3, 5, 1000) { ListCapacity = capacity }).Resource,
            Rig.ServeReceiver("keysight-x").Resource
        );

        Assert.Equal(0, await Rig.MeasureAsync(sweep, Rig.Patterns(20, 15, 1000)));
    }

    [Theory]
    [InlineData("keysight-pna", TriggerFault.LostTrigger, 0)]
    [InlineData("keysight-pna", TriggerFault.LostTrigger, 57)]
    [InlineData("keysight-pna", TriggerFault.LostAnswer, 99)]
    [InlineData("keysight-pna", TriggerFault.ExtraTrigger, 0)]
    [InlineData("rs-znb", TriggerFault.ExtraTrigger, 0)]
    [InlineData("rs-znb", TriggerFault.ExtraAnswer, 30)]
    [InlineData("keysight-x", TriggerFault.LostTrigger, 0)]
    [InlineData("keysight-x", TriggerFault.ExtraTrigger, 0)]
    [InlineData("keysight-x", TriggerFault.ExtraAnswer, 0)]
    public async Task A_missed_or_extra_trigger_has_the_block_measured_again(
        string receiver,
        TriggerFault fault,
        int pulse
    )
    {
        Rig.Timeout = 2 * Short;
        var sweep = await Rig.SweepAsync(Rig.ServeController().Resource, Rig.ServeReceiver(receiver).Resource);
        Rig.Cable.Inject(fault, pulse);

        Assert.Equal(0, await Rig.MeasureAsync(sweep, Rig.Patterns(200), 100));
        Assert.Equal((1, 1), (Rig.Cable.Faults, sweep.Repeats));
    }

    [Fact]
    public async Task A_missed_and_an_extra_trigger_in_one_block_do_not_cancel()
    {
        Rig.Timeout = 2 * Short;
        var sweep = await Rig.SweepAsync(Rig.ServeController().Resource, Rig.ServeReceiver("keysight-pna").Resource);
        Rig.Cable.Inject(TriggerFault.ExtraTrigger, 0);
        Rig.Cable.Inject(TriggerFault.LostTrigger, 40);

        Assert.Equal(0, await Rig.MeasureAsync(sweep, Rig.Patterns(100)));
        Assert.Equal(2, Rig.Cable.Faults);
    }

    [Fact]
    public async Task A_cable_that_is_not_there_is_named()
    {
        var sweep = await Rig.SweepAsync(
            Rig.Serve(new SimulatedController(new ControllerBoard(16, 16, 2))).Resource,
            Rig.ServeReceiver("keysight-x").Resource
        );

        var failure = await Assert.ThrowsAsync<DeviceException>(() => Rig.MeasureAsync(sweep, Rig.Patterns(5)));
        Assert.Contains(
            "did not answer the first trigger. Check both trigger leads",
            failure.Message,
            StringComparison.Ordinal
        );
    }

    [Theory]
    [Trait("Category", "Slow")]
    [InlineData(true, "DATA?")]
    [InlineData(true, "SING")]
    [InlineData(false, "SING")]
    public async Task A_controller_reset_during_a_measurement_costs_no_reading(bool wired, string moment)
    {
        var (controller, receiver) = (Rig.ServeController(), Rig.ServeReceiver("keysight-pna"));
        var sweep = await Rig.SweepAsync(controller.Resource, receiver.Resource, wired);
        receiver.OnRequest = Once(moment, bytes =>
        {
            controller.Reset();
            return bytes;
        });

        Assert.Equal(0, await Rig.MeasureAsync(sweep, Rig.Patterns(30), 10));
        Assert.Equal(1, sweep.Repeats);
    }

    [Fact]
    public async Task An_analyser_reset_between_arming_and_fetching_costs_no_reading()
    {
        var (controller, receiver) = (Rig.ServeController(), Rig.ServeReceiver("rs-znb"));
        var sweep = await Rig.SweepAsync(controller.Resource, receiver.Resource);
        controller.OnRequest = Once("LIST:STAT?", bytes =>
        {
            receiver.Reset();
            return bytes;
        });

        Assert.Equal(0, await Rig.MeasureAsync(sweep, Rig.Patterns(30), 10));
        Assert.Equal(1, sweep.Repeats);
    }

    [Fact]
    public async Task A_block_is_not_measured_before_it_is_asked_for()
    {
        var server = Rig.ServeController();
        var (sweep, patterns) = (
            await Rig.SweepAsync(server.Resource, Rig.ServeReceiver("keysight-pna").Resource),
            Rig.Patterns(30)
        );
        var done = 0;

        await foreach (var readings in sweep.MeasureAsync(patterns.Chunk(10), default))
        {
            done += readings.Length;
            Assert.Equal(patterns[done - 1], ((SimulatedController)server.Device).Pattern);
        }

        Assert.Equal(30, done);
    }

    [Fact]
    public async Task A_list_above_the_bias_limit_is_never_uploaded()
    {
        Rig.Limits = new SafetyLimits { Bias = ElectricPotential.FromVolts(5) };
        var server = Rig.ServeController(new ControllerBoard(16, 16, 256));
        var (sweep, heard) = (
            await Rig.SweepAsync(server.Resource, Rig.ServeReceiver("keysight-pna").Resource),
            Overhear(server)
        );

        await Assert.ThrowsAsync<InputException>(() => Rig.MeasureAsync(sweep, Rig.Patterns(3, levels: 256)));
        Assert.DoesNotContain("LIST", heard.ToString(), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("keysight-pna")]
    [InlineData("keysight-x")]
    public async Task A_step_response_follows_the_surfaces_time_constant(string receiver)
    {
        Rig.Port.Lag = 1e-3;
        var (controller, patterns) = (await Rig.OpenControllerAsync(Rig.ServeController().Resource), Rig.Patterns(2));
        var fast = Rig.Settings with { Bandwidth = Frequency.FromMegahertz(1) };
        var sweep = await PatternSweep.CreateAsync(
            controller,
            await Rig.OpenReceiverAsync(Rig.ServeReceiver(receiver).Resource, fast),
            true,
            default
        );

        var samples = await sweep.RecordStepAsync(patterns[0], patterns[1], TimeSpan.FromMilliseconds(20), 41, default);

        Assert.Equal(TimeSpan.FromMilliseconds(1), samples[2].Delay);
        Assert.Equal(
            Math.Exp(-1),
            Complex.Abs((samples[2].Reading - samples[^1].Reading) / (samples[0].Reading - samples[^1].Reading)),
            3
        );
        Assert.Equal(TimeSpan.FromMicroseconds(10), controller.Capabilities.Settling);
    }

    [Fact]
    public async Task Without_the_cable_a_step_response_is_polled()
    {
        var (sweep, patterns) = (
            await Rig.SweepAsync(Rig.ServeController().Resource, Rig.ServeReceiver("librevna").Resource),
            Rig.Patterns(2)
        );

        var samples = await sweep.RecordStepAsync(patterns[0], patterns[1], TimeSpan.FromMilliseconds(30), 4, default);

        Assert.True(samples[^1].Delay >= TimeSpan.FromMilliseconds(30));
        Assert.Equal(
            0,
            Rig.Misattributed(
                [.. Enumerable.Repeat(patterns[1], 4)],
                [.. samples.Select(sample => sample.Reading)],
                sweep.Coherence
            )
        );
    }

    [Fact]
    public void A_ceramic_resonator_shortens_the_captures()
    {
        var board = new Drivers.Controllers.ControllerCapabilities(16, 16, 2) { ClockTolerance = 0.005 };

        var pace = TimedCapture.PaceWith(board, 1e6, 100, 4_000_000);

        // 20 steps at 0.5% slip by a tenth of a step.
        Assert.Equal(20, pace.Longest);
    }
}
