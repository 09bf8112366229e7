using Hil.Core.Input;
using Hil.Core.Surfaces;
using Hil.Drivers.Receivers;
using Hil.Drivers.Tests.Rigs;
using Hil.SimulatedDevices.Receivers;
using Hil.SimulatedDevices.Serving;
using Hil.SimulatedDevices.Sources;
using UnitsNet;

namespace Hil.Drivers.Tests.Receivers;

public sealed class ReceiverTests : RigTest
{
    private const string Profile = """
        reading = "watts"
        setup = ["INIT:CONT OFF", "FREQ {frequency}"]
        trigger = "INIT"
        fetch = "FETC?"
        """;

    private readonly Pattern _pattern = Rig.Patterns(1)[0];

    public ReceiverTests() => Rig.Port.Latch(_pattern);

    public static TheoryData<string> Twins => [.. ReceiverTwins.Names];

    [Theory]
    [InlineData(ServerTransport.Socket)]
    [InlineData(ServerTransport.Vxi11)]
    [InlineData(ServerTransport.HiSlip)]
    public async Task A_capture_is_scaled_to_watts(ServerTransport transport)
    {
        var receiver = (IIqReceiver)
            await Rig.OpenReceiverAsync(Rig.ServeReceiver("keysight-x", Over(transport)).Resource);

        foreach (var count in new[] { 8192, 1, 100_001 })
        {
            var samples = await receiver.CaptureAsync(count, default);
            Assert.Equal(count, samples.Length);
            Assert.InRange(
                samples.Max(z => Math.Abs((z.Magnitude / FingerprintPort.Of(_pattern).Magnitude) - 1)),
                0,
                1e-6
            );
        }

        await Assert.ThrowsAsync<InputException>(() => receiver.CaptureAsync(5_000_000, default));
    }

    [Theory]
    [MemberData(nameof(Twins))]
    public async Task After_a_power_cycle_the_settings_are_restored(string name)
    {
        var server = Rig.ServeReceiver(name);
        var receiver = await Rig.OpenReceiverAsync(server.Resource);

        server.Reset();

        Assert.Equal(FingerprintPort.Of(_pattern).Magnitude, (await receiver.ReadAsync(default)).Magnitude, 1e-8);
        Assert.Equal(((SimulatedReceiver)server.Device).HasSource, receiver.Capabilities.HasSource);
    }

    [Theory]
    [InlineData("keysight-pna")]
    [InlineData("rs-znb")]
    [InlineData("copper-mountain")]
    public async Task The_source_keeps_to_the_limit_and_goes_off_when_made_safe(string name)
    {
        Rig.Limits = new SafetyLimits { SourcePower = Power.FromMicrowatts(10) };
        var server = Rig.ServeReceiver(name);
        var (twin, receiver) = ((SimulatedReceiver)server.Device, await Rig.OpenReceiverAsync(server.Resource));
        var heard = Overhear(server);

        var refusal = await Assert.ThrowsAsync<InputException>(() =>
            receiver.ConfigureAsync(Rig.Settings with { SourcePower = Power.FromMilliwatts(1) }, default)
        );

        Assert.Equal(
            ("dut: a source power of 0 dBm is above the limit of -20 dBm.", ""),
            (refusal.Message, heard.ToString())
        );
        Assert.Equal(10, (double)twin.SourcePower.Value.Microwatts, 6);
        await receiver.MakeSafeAsync(default);
        Assert.Null(twin.SourcePower);
        Assert.Equal(FingerprintPort.Of(_pattern), await receiver.ReadAsync(default));
    }

    [Theory]
    [InlineData("keysight-pna", "-222,\"Data out of range\"")]
    [InlineData("librevna", "asked for a frequency of 12345678000 and has set 6000000000")]
    [InlineData("rigol-dsa800", "refused \":SENS:FREQ:CENT 12345678000\"")]
    public async Task A_frequency_out_of_range_is_reported_even_when_the_instrument_clamps_it(
        string name,
        string message
    )
    {
        var server = Rig.ServeReceiver(name);
        ((SimulatedReceiver)server.Device).HighestFrequency = Frequency.FromGigahertz(6);

        Assert.Contains(
            message,
            (await Assert.ThrowsAsync<DeviceException>(() => Rig.OpenReceiverAsync(server.Resource))).Message,
            StringComparison.Ordinal
        );
        Assert.Null(((SimulatedReceiver)server.Device).SourcePower);
    }

    [Theory]
    [InlineData("keysight-x-power")]
    [InlineData("rigol-dsa800")]
    public async Task A_spectrum_analyser_left_in_another_unit_is_read_in_dBm(string name)
    {
        var resource = Rig.ServeReceiver(name).Resource;
        await Rig.LeaveInStateAsync(resource, "UNIT:POW DBMV");

        var receiver = await Rig.OpenReceiverAsync(resource);

        Assert.Equal(FingerprintPort.Of(_pattern).Magnitude, (await receiver.ReadAsync(default)).Real, 1e-8);
    }

    [Fact]
    public async Task A_negative_power_counts_as_none()
    {
        var receiver = await Rig.OpenReceiverAsync(
            Rig.Serve(ReceiverTwins.Create("rs-nrp", new FingerprintPort())).Resource
        );

        Assert.Equal(0, await receiver.ReadAsync(default));
    }

    [Fact]
    public async Task An_unknown_instrument_is_told_about_profiles()
    {
        var failure = await Assert.ThrowsAsync<DeviceException>(() =>
            Rig.OpenReceiverAsync(Rig.Serve(new SimulatedGenerator()).Resource)
        );

        Assert.Contains("no receiver driver knows \"Rohde&Schwarz,SGS100A", failure.Message, StringComparison.Ordinal);
        Assert.Contains("profile", failure.Cure, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(
        "{frequency}",
        "{freq}",
        "line 2: setup[1] is \"FREQ {freq}\"; it must be a command whose placeholders are among {frequency}"
    )]
    [InlineData("{frequency}", "{power}", "needs safe")]
    [InlineData("\"INIT\"", "\"INIT\\n*RST\"", "one line of ASCII")]
    [InlineData("\"INIT\"", "\"INIT;*OPC?\"", "a command, not a query")]
    [InlineData("FETC?", "FETC", "one query")]
    [InlineData("trigger", "triger", "the nearest is trigger")]
    [InlineData("watts", "volts", "one of complex, dbm, watts")]
    public void A_faulty_profile_is_refused_with_its_line(string from, string to, string message) =>
        Assert.Contains(
            message,
            Assert
                .Throws<InputException>(() =>
                    ReceiverProfile.Parse(Profile.Replace(from, to, StringComparison.Ordinal), "p.toml")
                )
                .Message,
            StringComparison.Ordinal
        );
}
