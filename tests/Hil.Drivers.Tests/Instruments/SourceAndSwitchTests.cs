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
            await Assert.ThrowsAsync<InputException>(() =>
                source.ConfigureAsync(Frequency.FromGigahertz(5.8), Power.FromMilliwatts(2.01), default)
            );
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
        var source = await Rig.KeepAsync(
            Devices.OpenSourceAsync(Rig.Options(Rig.Serve(twin).Resource), Rig.Limits, default)
        );
        await source.ConfigureAsync(Frequency.FromGigahertz(1), Power.FromMilliwatts(1), default);
        await source.SetOutputAsync(true, default);

        await Assert.ThrowsAsync<DeviceException>(() =>
            source.ConfigureAsync(Frequency.FromGigahertz(2), Power.FromWatts(50), default)
        );

        Assert.False(twin.Output);
    }

    [Theory]
    [InlineData(true, "UNIT:POW V")]
    [InlineData(false, "*CLS")]
    public async Task A_level_is_in_dBm_whatever_unit_the_generator_was_left_in(bool hasUnits, string state)
    {
        var twin = new SimulatedGenerator("Acme,Generator", hasUnits);
        var resource = Rig.Serve(twin).Resource;
        await Rig.LeaveInStateAsync(resource, state);
        var source = await Rig.KeepAsync(Devices.OpenSourceAsync(Rig.Options(resource), Rig.Limits, default));

        // 3 dBm, taken for 3 V, would be 180 mW.
        await source.ConfigureAsync(Frequency.FromGigahertz(1), Power.FromMilliwatts(2), default);

        Assert.Equal(2, (double)twin.Power.Milliwatts, 0.01);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task An_unlevelled_generator_is_reported_and_switched_off(bool wasOn)
    {
        var twin = new SimulatedGenerator("Keysight Technologies,N5183B") { HighestLevelledDbm = 5 };
        var source = await Rig.KeepAsync(
            Devices.OpenSourceAsync(Rig.Options(Rig.Serve(twin).Resource), Rig.Limits, default)
        );
        await source.ConfigureAsync(Frequency.FromGigahertz(1), Power.FromMilliwatts(1), default);
        await source.SetOutputAsync(wasOn, default);

        var failure = await Assert.ThrowsAsync<DeviceException>(async () =>
        {
            await source.ConfigureAsync(Frequency.FromGigahertz(1), Power.FromMilliwatts(10), default);
            await source.SetOutputAsync(true, default);
        });

        Assert.Contains("unlevelled at 10 dBm", failure.Problem, StringComparison.Ordinal);
        Assert.False(twin.Output);
    }

    [Theory]
    [InlineData(1, 6, 6)]
    [InlineData(2, 6, 11)]
    [InlineData(1, 8, 8)]
    public async Task Every_port_of_SP6T_and_SP8T_boxes_is_reached(int switches, int throws, int ports)
    {
        var twin = new SimulatedMiniCircuitsSwitch(switches, throws);
        var box = await Rig.KeepAsync(Devices.OpenSwitchAsync(Rig.Options(Rig.Serve(twin).Resource), default));

        Assert.Equal(ports, box.PortCount);
        foreach (var port in Enumerable.Range(0, ports))
        {
            await box.SelectAsync(port, default);
            await box.PingAsync(default);
            Assert.Equal(port, twin.Port);
        }
    }

    [Fact]
    public async Task An_unknown_Mini_Circuits_model_is_named()
    {
        using var server = ScriptedServer.Answering(_ => ["MN=RC-2MTS-18\r\n"]);

        var failure = await Assert.ThrowsAsync<DeviceException>(() =>
            Devices.OpenSwitchAsync(Rig.Options(server.Resource), default)
        );

        Assert.Matches("RC-2MTS-18.*SP6T", failure.Message);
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
        var box = await Rig.KeepAsync(
            Devices.OpenSwitchAsync(Rig.Options(server.Resource) with { Channels = twin.Channels }, default)
        );
        await box.SelectAsync(95, default);

        server.Reset();
        await box.PingAsync(default);

        Assert.Equal(95, twin.Port);
    }
}
