using Hil.Core.Surfaces;
using Hil.Drivers.Tests.Rigs;
using Hil.SimulatedDevices.Controllers;
using Hil.SimulatedDevices.Triggers;
using UnitsNet;

namespace Hil.Drivers.Tests.Firmware;

public sealed class FirmwareTests : RigTest
{
    [SkippableTheory]
    [InlineData("keysight-pna", TriggerFault.LostTrigger, 70)]
    [InlineData("rs-znb", TriggerFault.ExtraAnswer, 499)]
    [InlineData("keysight-pna", TriggerFault.ExtraTrigger, 0)]
    [InlineData("keysight-x", TriggerFault.ExtraTrigger, 0)]
    public async Task The_native_firmware_paces_a_sweep_and_owns_up_to_a_bad_trigger(
        string receiver,
        TriggerFault fault,
        int pulse
    )
    {
        var board = Rig.Join(
            FirmwareProcess.StartNative(await FirmwareBuild.NativeAsync(), new ControllerBoard(16, 16, 2), Rig.Cable)
        );
        Rig.Timeout = 4 * Short;
        var sweep = await Rig.SweepAsync(board.Resource, Rig.ServeReceiver(receiver).Resource);
        Rig.Cable.Inject(fault, pulse);

        Assert.Equal(0, await Rig.MeasureAsync(sweep, Rig.Patterns(1200), 500));
        Assert.Equal((true, 1), (sweep.UsesLists, sweep.Repeats));
    }

    [SkippableTheory]
    [InlineData(true, 6000)]
    [InlineData(false, 150)]
    public async Task The_native_firmware_takes_joined_commands_and_shared_receipts(bool wired, int count)
    {
        Rig.Baud = 921_600;
        var board = Rig.Join(
            FirmwareProcess.StartNative(await FirmwareBuild.NativeAsync(), new ControllerBoard(16, 16, 2), Rig.Cable)
        );
        var sweep = await Rig.SweepAsync(board.Resource, Rig.ServeReceiver("keysight-pna").Resource, wired);

        Assert.Equal(0, await Rig.MeasureAsync(sweep, Rig.Patterns(count)));
        Assert.Equal(0, sweep.Repeats);
    }

    [SkippableTheory]
    [InlineData(false, true)]
    [InlineData(true, true)]
    [InlineData(false, false)]
    public async Task The_AVR_puts_each_pattern_on_the_right_pins_in_step_with_an_analyser(bool varactors, bool wired)
    {
        var board = Rig.Join(FirmwareProcess.StartAvr(await FirmwareBuild.AvrAsync(), varactors, Rig.Cable));
        Rig.Baud = 115_200;
        var sweep = await Rig.SweepAsync(board.Resource, Rig.ServeReceiver("keysight-pna").Resource, wired);

        Assert.Equal(0, await Rig.MeasureAsync(sweep, varactors ? Rig.Patterns(40, 32, 65_536) : Rig.Patterns(80)));
        Assert.Equal((wired, 0), (sweep.UsesLists, sweep.Repeats));
    }

    [SkippableFact]
    public async Task Under_a_slew_limit_the_outputs_climb_in_even_steps_and_so_come_down()
    {
        var board = Rig.Join(
            FirmwareProcess.StartNative(await FirmwareBuild.NativeAsync(), new ControllerBoard(1, 3, 4096))
        );
        Rig.Limits = new SafetyLimits { Slew = ElectricPotentialChangeRate.FromVoltsPerSeconds(100) };
        var (controller, levels) = (await Rig.OpenControllerAsync(board.Resource), new List<int>());
        board.Latched += pattern => levels.Add(pattern[2]);

        await controller.ApplyAsync(new Pattern([0, 7, 4095]), default);
        await controller.MakeSafeAsync(default);

        Assert.Equal(TimeSpan.FromSeconds(0.1), controller.Capabilities.Ramp);
        Assert.Equal((4095, 0), (levels.Max(), levels[^1]));
        Assert.InRange(levels.Zip(levels.Prepend(0), (now, before) => Math.Abs(now - before)).Max(), 1, 64);
    }

    [SkippableFact]
    public async Task The_parser_survives_fuzzing_under_the_sanitizers()
    {
        var result = await OutsideTool.RunAsync(await FirmwareBuild.FuzzerAsync(), ["2000", "1"]);

        Assert.True(result.ExitCode == 0, result.Error);
        Assert.Matches("^200000 messages, [0-9]{6} latches, [0-9]{4,} pulses", result.Out);
    }
}
