using Hil.Bench.Files;
using Hil.Bench.Stations;
using Hil.Core.Input;
using Hil.Drivers;
using Hil.Host.Benches;
using Microsoft.Extensions.Logging.Abstractions;
using static System.FormattableString;

namespace Hil.Bench.Tests.Files;

public class BenchFileTests
{
    private const string Real = "controller = 'ASRL3::INSTR'\nreceiver = 'TCPIP::127.0.0.1::5025::SOCKET'\n";

    [Fact]
    public void A_scenario_is_a_bench_of_simulated_devices()
    {
        var bench = Parse("");

        Assert.Equal(16, bench.Stations.Count);
        Assert.Equal(65, bench.Slots.Count(slot => slot.IsSimulated));
    }

    [Fact]
    public void A_real_AP_takes_no_simulated_defaults()
    {
        var bench = Parse(TestBench.SmallHall + Real);

        Assert.Equal([true, true, false], bench.Stations.Select(station => station.IsSimulated));
        Assert.Equal([DeviceKind.Controller, DeviceKind.Receiver], bench.Stations[2].Devices.Keys);
        Assert.False(bench.Stations[2].HasTriggerCable);
    }

    [Fact]
    public void A_stand_in_serves_every_AP_without_devices_of_its_own()
    {
        var bench = Parse(
            $"{TestBench.SmallHall}controller = 'simulated'\n[devices]\n"
                + $"{Real}turntable = 'ASRL4::INSTR'\nstand_in = true"
        );

        Assert.Equal(
            [
                [0, 1],
                [2],
            ],
            bench.Stations.Select(station => station.Aps)
        );
        Assert.Equal([false, true], bench.Stations.Select(station => station.IsSimulated));
    }

    [Theory]
    [InlineData("'mirror-x'", new[] { 2, 1, 0, 5, 4, 3 })]
    [InlineData("'mirror-y'", new[] { 3, 4, 5, 0, 1, 2 })]
    [InlineData("'reversed'", new[] { 5, 4, 3, 2, 1, 0 })]
    [InlineData("'transposed'", new[] { 0, 2, 4, 1, 3, 5 })]
    [InlineData("'serpentine'", new[] { 0, 1, 2, 5, 4, 3 })]
    [InlineData("[1, 0, 2, 3, 5, 4]", new[] { 1, 0, 2, 3, 5, 4 })]
    public void Pin_maps_are_listed_or_named(string map, int[] pins) =>
        Assert.Equal(pins, Parse($"[surface]\ncolumns = 3\nrows = 2\n[devices]\npin_map = {map}").Stations[0].PinMap);

    [Fact]
    public void The_default_source_power_keeps_under_the_limit() =>
        Assert.Equal(1e-6, (double)Parse("[limits]\nsource_power = '-30 dBm'").Receiver.SourcePower.Value.Watts, 1e-15);

    [Theory]
    [InlineData(
        "[devices]\ncontroler = 'simulated'",
        "line 2: devices.controler is not a known key; the nearest is controller."
    )]
    [InlineData("[simulation]\ndead = 1\n", "line 2: simulation.dead is not a known key")]
    [InlineData("[devices]\nreceiver = 'simulated:hp8510'", "one of keysight-x")]
    [InlineData("[devices]\nreceiver = 'GPIB0::16::INSTR'", "LAN-to-GPIB gateway")]
    [InlineData("[devices]\n" + Real, "is both \"ap0.controller\" and \"ap15.controller\"")]
    [InlineData(TestBench.OneAp + "controller = 'ASRL3::INSTR'", "needs a receiver")]
    [InlineData(
        TestBench.OneAp + "receiver = 'ASRL3::INSTR'",
        "no signal passes between a real device and a simulated one"
    )]
    [InlineData("[devices]\nstand_in = true\nturntable = 'none'", "needs a turntable")]
    [InlineData("[devices]\nfleet = 'none'", "while any AP is simulated")]
    [InlineData(
        "[limits]\nsource_power = '0 dBm'\n[measurement]\nsource_power = '3 dBm'",
        "line 4: measurement.source_power is \"3 dBm\"; it must be at most limits.source_power."
    )]
    [InlineData(
        "[surface]\ncolumns = 3\nrows = 1\n[devices]\npin_map = [0, 2, 0]",
        "pin_map[2] is 0; it must be different"
    )]
    [InlineData(
        TestBench.OneAp + "stream_ports = [1, 2]\ncalibration_port = 2",
        "a port that no stream's antenna is on"
    )]
    [InlineData("[calibration]\ncode = 'gold'", "one of hadamard")]
    [InlineData(
        "[devices]\nreceiver = { resource = 'simulated', profile = 'absent.toml' }",
        "absent.toml: cannot be read"
    )]
    public void A_bench_that_cannot_work_is_refused_with_the_place(string toml, string message) =>
        Assert.Contains(
            message,
            Assert.Throws<InputException>(() => Simulation.Read(Parse(toml))).Message,
            StringComparison.Ordinal
        );

    [Fact]
    public void The_pilot_frame_takes_1024_antennas_and_refuses_one_more()
    {
        Parse("[fleet]\ncount = 512\nantennas = 2").RequirePilotsFit();

        var error = Assert.Throws<InputException>(Parse("[fleet]\ncount = 1025\nantennas = 1").RequirePilotsFit);

        Assert.Equal("bench.toml: the UAVs have 1025 antennas; the pilot frame separates at most 1024.", error.Message);
    }

    private static BenchFile Parse(string toml) => BenchFile.Parse(toml, "bench.toml");

    [Fact]
    public void The_deadlines_of_twins_grow_with_their_number_and_those_of_real_devices_do_not()
    {
        var twins = Enumerable
            .Range(0, 640)
            .ToDictionary(index => Invariant($"twin {index}"), _ => "TCPIP::127.0.0.1::1::SOCKET");
        var opener = new DeviceOpener(Parse(""), twins, NullLogger.Instance, TimeProvider.System);
        var real = new DeviceSlot(DeviceKind.Controller, new DeviceOptions("real", "ASRL3::INSTR"), null);

        var twin = opener.OptionsOf(DeviceSlot.Simulated(DeviceKind.Controller, "twin 0"));

        Assert.Equal((120, 400), (twin.Timeout.TotalSeconds, twin.Watchdog.TotalSeconds));
        Assert.Equal(
            (3, 10),
            (opener.OptionsOf(real).Timeout.TotalSeconds, opener.OptionsOf(real).Watchdog.TotalSeconds)
        );
    }
}
