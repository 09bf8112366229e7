using Hil.Drivers.Diagnosis;
using Hil.Drivers.Sweeps;
using Hil.Drivers.Tests.Rigs;
using Hil.SimulatedDevices.Receivers;

namespace Hil.Drivers.Tests.Receivers;

/// <summary>The models that share a driver differ in their trigger connectors.</summary>
public sealed class AnalyserModelTests : RigTest
{
    [Theory]
    [InlineData("E5080A", "0")]
    [InlineData("P5004B", "0")]
    [InlineData("P9374B", "0")]
    [InlineData("ZNA26-4Port", "ZNA-B5,ZNA-B91")]
    public async Task A_model_with_a_trigger_output_follows_lists(string model, string options)
    {
        var sweep = await Rig.SweepAsync(Rig.ServeController().Resource, Serve(model, options));

        Assert.True(sweep.UsesLists);
        Assert.Equal(0, await Rig.MeasureAsync(sweep, Rig.Patterns(40)));
    }

    [Theory]
    [InlineData("P9374A", "the P9374A has no trigger output")]
    [InlineData("M9374A", "the M9374A has no trigger output")]
    [InlineData("M9804A", "PXI")]
    [InlineData("ZNA26-4Port", "option B91")]
    [InlineData("ZVA24-4Port", "a ZVA has no output that pulses after each point")]
    public async Task Any_other_is_stepped_point_by_point_and_says_so_once(string model, string reason)
    {
        var controller = await Rig.OpenControllerAsync(Rig.ServeController().Resource);
        var receiver = await Rig.OpenReceiverAsync(Serve(model, "ZNA-B5"));

        await PatternSweep.CreateAsync(controller, receiver, triggerWired: true, default);
        var sweep = await PatternSweep.CreateAsync(controller, receiver, triggerWired: true, default);

        Assert.False(receiver.Capabilities.CanFollowList);
        Assert.False(sweep.UsesLists);
        Assert.Equal(0, await Rig.MeasureAsync(sweep, Rig.Patterns(10)));
        Assert.Matches($"^dut: .*{reason}.*point by point", Assert.Single(Rig.Warnings.Lines));
    }

    [Fact]
    public async Task The_doctor_blames_the_model_and_not_the_cable()
    {
        var controller = Rig.Options(Rig.ServeController().Resource);
        var receiver = Rig.Options(Serve("ZVA24-4Port", "0")) with { Name = "vna" };

        var finding = await DeviceDoctor.ExamineTriggerAsync(controller, receiver, Rig.Settings, Rig.Limits, default);

        Assert.Equal(Health.Warning, finding.Health);
        Assert.StartsWith("vna cannot run lists", finding.Detail, StringComparison.Ordinal);
    }

    [Fact]
    public async Task An_X_series_follows_lists_however_its_trigger_output_was_left()
    {
        var analyser = Rig.ServeReceiver("keysight-x").Resource;
        await Rig.LeaveInStateAsync(analyser, "TRIG1:OUTP MEAS;:TRIG1:OUTP:POL NEG");
        var sweep = await Rig.SweepAsync(Rig.ServeController().Resource, analyser);

        Assert.Equal(0, await Rig.MeasureAsync(sweep, Rig.Patterns(40)));
    }

    private string Serve(string model, string options) =>
        Rig.Serve(
            model[0] == 'Z'
                ? new RohdeSchwarzZnbTwin(Rig.Port, Rig.Cable, model, options)
                : new KeysightPnaTwin(Rig.Port, Rig.Cable, model)
        ).Resource;
}
