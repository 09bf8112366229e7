using Hil.Core.Input;
using Hil.Drivers.Tests.Rigs;
using Hil.SimulatedDevices.Fleets;
using Hil.SimulatedDevices.Sources;
using Hil.SimulatedDevices.Switches;
using UnitsNet;

namespace Hil.Drivers.Tests.Instruments;

public sealed class SourceAndSwitchTests : RigTest
{
    [Fact]
    public async Task A_generator_keeps_to_the_limit_is_restored_and_goes_off_at_closing()
    {
        var twin = new SimulatedGenerator();
        var server = Rig.Serve(twin);
        await using (
            var source = await Devices.OpenSourceAsync(
                Rig.Options(server.Resource),
                new SafetyLimits { SourcePower = Power.FromMilliwatts(2) },
                default
            )
        )
        {
            await Assert.ThrowsAsync<InputException>(() => source.ConfigureAsync(Frequency.FromGigahertz(5.8), Power.FromMilliwatts(2.01), default));
            await source.ConfigureAsync(Frequency.FromGigahertz(5.8), Power.FromMilliwatts(2), default);
            await source.SetOutputAsync(true, default);
            server.Reset();
            await source.PingAsync(default);

            Assert.Equal((true, 5.8e9), (twin.Output, twin.Frequency.Hertz));
            Assert.InRange((double)twin.Power.Milliwatts, 1.999, 2);
        }

        Assert.False(twin.Output);
    }

    [Fact]
    public async Task A_generator_that_refuses_a_tone_is_switched_off()
    {
        var twin = new SimulatedGenerator();
        var source = await Rig.KeepAsync(Devices.OpenSourceAsync(Rig.Options(Rig.Serve(twin).Resource), Rig.Limits, default));
        await source.ConfigureAsync(Frequency.FromGigahertz(1), Power.FromMilliwatts(1), default);
        await source.SetOutputAsync(true, default);

        await Assert.ThrowsAsync<DeviceException>(() => source.ConfigureAsync(Frequency.FromGigahertz(2), Power.FromWatts(50), default));

        Assert.False(twin.Output);
    }

    [Fact]
    public async Task The_fleet_takes_its_time_and_output()
    {
        var twin = new SimulatedFleet(24, 96);
        var fleet = await Rig.KeepAsync(Devices.OpenFleetAsync(Rig.Options(Rig.Serve(twin).Resource), default));

        await fleet.SetTimeAsync(TimeSpan.FromSeconds(2.25), default);
        await fleet.SetOutputAsync(true, default);

        Assert.Equal((24, 96, 2.25, true), (fleet.UavCount, fleet.StreamCount, twin.Time.TotalSeconds, twin.Output));
        await fleet.MakeSafeAsync(default);
        Assert.False(twin.Output);
    }

    [Theory]
    [InlineData(2, "RC-1SPDT-A18")]
    [InlineData(4, "RC-1SP4T-A18")]
    [InlineData(5, "RC-4SPDT-A18")]
    [InlineData(7, "RC-2SP4T-A18")]
    public async Task A_mechanical_switch_has_arrived_when_the_call_returns(int ports, string model)
    {
        var twin = new SimulatedMiniCircuitsSwitch(ports) { ModelsTime = true };
        var box = await Rig.KeepAsync(Devices.OpenSwitchAsync(Rig.Options(Rig.Serve(twin).Resource), default));

        Assert.Equal((ports, model), (box.PortCount, box.Identity.Model));
        foreach (var port in Enumerable.Range(0, ports).Reverse())
        {
            await box.SelectAsync(port, default);
            Assert.Equal(port, twin.Port);
        }

        await Assert.ThrowsAsync<InputException>(() => box.SelectAsync(ports, default));
    }

    [Fact]
    public async Task A_SCPI_switch_goes_back_to_its_port_after_a_reset()
    {
        var twin = new SimulatedScpiSwitch(96);
        var server = Rig.Serve(twin);
        var box = await Rig.KeepAsync(Devices.OpenSwitchAsync(Rig.Options(server.Resource) with { Channels = twin.Channels }, default));
        await box.SelectAsync(95, default);

        server.Reset();
        await box.PingAsync(default);

        Assert.Equal(95, twin.Port);
    }
}
