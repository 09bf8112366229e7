using Hil.Drivers.Receivers;
using Hil.Drivers.Sweeps;
using Hil.Drivers.Tests.Rigs;
using Hil.SimulatedDevices.Controllers;
using Hil.SimulatedDevices.Receivers;

namespace Hil.Drivers.Tests.Receivers;

/// <summary>What a receiver says of its own readings.</summary>
public sealed class ReceiverFlagTests : RigTest
{
    [Theory]
    [InlineData("librevna", "Overloaded", "overloaded")]
    [InlineData("librevna", "Unlocked", "not locked")]
    [InlineData("rs-znb", "Overloaded", "overloaded")]
    [InlineData("rs-znb", "Unlocked", "not locked")]
    [InlineData("keysight-pna", "Unlocked", "not locked")]
    [InlineData("keysight-x", "Overloaded", "overloaded")]
    [InlineData("keysight-x-power", "Overloaded", "overloaded")]
    public async Task A_flagged_reading_is_refused_and_the_next_good_one_is_not(
        string name,
        string flag,
        string problem
    )
    {
        var twin = ReceiverTwins.Create(name, Rig.Port);
        var receiver = await Rig.OpenReceiverAsync(Rig.Serve(twin).Resource);
        var pattern = Rig.Patterns(1)[0];
        Rig.Port.Latch(pattern);

        twin.Conditions = Enum.Parse<HardwareConditions>(flag);
        var failure = await Assert.ThrowsAsync<DeviceException>(() => receiver.ReadAsync(default));
        twin.Conditions = HardwareConditions.None;

        Assert.Contains(problem, failure.Problem, StringComparison.Ordinal);
        Assert.Equal(FingerprintPort.Of(pattern).Magnitude, (await receiver.ReadAsync(default)).Magnitude, 1e-8);
    }

    [Theory]
    [InlineData("librevna")]
    [InlineData("rs-znb")]
    public async Task An_overloaded_frequency_sweep_is_refused(string name)
    {
        var twin = ReceiverTwins.Create(name, Rig.Port);
        var receiver = (ISweepingReceiver)await Rig.OpenReceiverAsync(Rig.Serve(twin).Resource);
        twin.Conditions = HardwareConditions.Overloaded;

        var failure = await Assert.ThrowsAsync<DeviceException>(() =>
            receiver.SweepAsync(new FrequencyGrid(5e9, 6e9, 3), default)
        );

        Assert.Contains("overloaded", failure.Problem, StringComparison.Ordinal);
    }

    [Fact]
    public async Task An_overload_by_one_pattern_of_a_list_is_seen()
    {
        var analyser = ReceiverTwins.Create("rs-znb", Rig.Port, Rig.Cable);
        var controller = Rig.ServeController();
        var sweep = await Rig.SweepAsync(controller.Resource, Rig.Serve(analyser).Resource);
        var patterns = Rig.Patterns(10);
        ((SimulatedController)controller.Device).Latched += pattern =>
            analyser.Conditions = pattern.Levels.SequenceEqual(patterns[4].Levels)
                ? HardwareConditions.Overloaded
                : HardwareConditions.None;

        var failure = await Assert.ThrowsAsync<DeviceException>(() => Rig.MeasureAsync(sweep, patterns));

        Assert.Contains("overloaded", failure.Problem, StringComparison.Ordinal);
    }

    [Fact]
    public async Task A_clipped_list_is_refused_but_raw_samples_are_left_to_the_caller()
    {
        var analyser = ReceiverTwins.Create("keysight-x", Rig.Port, Rig.Cable);
        analyser.Faults = new FaultInjector(new ReceiverFaults { ClipWatts = 1e-8 }, new Random(0));
        var controller = await Rig.OpenControllerAsync(Rig.ServeController().Resource);
        var receiver = (IIqReceiver)await Rig.OpenReceiverAsync(Rig.Serve(analyser).Resource);
        var sweep = await PatternSweep.CreateAsync(controller, receiver, triggerWired: true, default);

        var failure = await Assert.ThrowsAsync<DeviceException>(() => Rig.MeasureAsync(sweep, Rig.Patterns(10)));

        Assert.Contains("overloaded", failure.Problem, StringComparison.Ordinal);
        Assert.Equal(100, (await receiver.CaptureAsync(100, default)).Length);
    }

    [Theory]
    [InlineData("librevna")]
    [InlineData("rs-znb")]
    [InlineData("keysight-pna")]
    public async Task An_unlevelled_source_gets_one_warning(string name)
    {
        var twin = ReceiverTwins.Create(name, Rig.Port);
        var receiver = await Rig.OpenReceiverAsync(Rig.Serve(twin).Resource);
        twin.Conditions = HardwareConditions.Unlevelled;

        await receiver.ReadAsync(default);
        await receiver.ReadAsync(default);

        Assert.Contains("unlevelled at -10 dBm", Assert.Single(Rig.Warnings.Lines), StringComparison.Ordinal);
    }
}
