using System.Numerics;
using Hil.Core.Channels;
using Hil.Core.Input;
using Hil.Drivers.Receivers;
using Hil.Drivers.Sweeps;
using Hil.Drivers.Tests.Rigs;
using UnitsNet;

namespace Hil.Drivers.Tests.Instruments;

/// <summary>What docs/instruments.md and docs/adding-a-driver.md show.</summary>
public sealed class ManualTests : RigTest
{
    [Fact]
    public async Task The_library_example_runs()
    {
        var (controllerResource, receiverResource) = (
            Rig.ServeController().Resource,
            Rig.ServeReceiver("keysight-pna").Resource
        );
        var (patterns, readings, token) = (Rig.Patterns(50), new List<Complex>(), CancellationToken.None);

        var limits = new SafetyLimits { SourcePower = Power.FromMilliwatts(1) };
        await using var controller = await Devices.OpenControllerAsync(
            new DeviceOptions("surface", controllerResource),
            limits,
            token
        );
        await using var receiver = await Devices.OpenReceiverAsync(
            new DeviceOptions("vna", receiverResource),
            limits,
            token
        );
        await receiver.ConfigureAsync(new ReceiverSettings(Frequency.FromGigahertz(12)), token);

        var sweep = await PatternSweep.CreateAsync(controller, receiver, triggerWired: true, token);
        await foreach (var block in sweep.MeasureAsync(patterns.Chunk(sweep.LargestBlock), token))
        {
            readings.AddRange(block);
        }

        Assert.Equal(0, Rig.Misattributed(patterns, [.. readings], Coherence.Throughout));
        var source = await File.ReadAllTextAsync(
            Repository.PathOf("tests/Hil.Drivers.Tests/Instruments/ManualTests.cs")
        );
        Assert.All(Example("instruments.md", "csharp").Split('\n'), line =>
            Assert.Contains(line, source, StringComparison.Ordinal)
        );
    }

    [Fact]
    public async Task The_profile_example_reads_a_power_sensor()
    {
        var (options, pattern) = (
            Rig.Options(Rig.ServeReceiver("rs-nrp").Resource) with
            {
                Profile = Example("adding-a-driver.md", "toml"),
            },
            Rig.Patterns(1)[0]
        );
        var receiver = await Rig.KeepAsync(Devices.OpenReceiverAsync(options, Rig.Limits, default));
        Rig.Port.Latch(pattern);

        await receiver.ConfigureAsync(Rig.Settings, default);

        Assert.Equal(FingerprintPort.Of(pattern).Magnitude, (await receiver.ReadAsync(default)).Real, 1e-9);
    }

    [Fact]
    public void Every_receiver_driver_has_its_row() =>
        Assert.All(ReceiverCatalogue.Names, name =>
            Assert.Contains(
                $"| `{name}` |",
                File.ReadAllText(Repository.PathOf("docs/instruments.md")),
                StringComparison.Ordinal
            )
        );

    [Fact]
    public void Options_and_limits_are_read_with_their_units()
    {
        var file = TomlDocument.Parse(
            """
            plain = "TCPIP::vna::INSTR"
            table = { resource = "ASRL3::INSTR", baud = 921600, timeout = "500 ms", dtr = true, profile = "meter.toml" }
            [limits]
            bias = "12 V"
            slew = "2 V/ms"
            source_power = "-10 dBm"
            theta_deg = [-60, 45]
            """,
            "bench.toml"
        );

        var (options, limits) = (
            DeviceOptions.Read(file["table"], "ap0", path => "text of " + path),
            SafetyLimits.Read(file.Section("limits"))
        );

        Assert.Equal("TCPIP::vna::INSTR", DeviceOptions.Read(file["plain"], "vna", path => path).Resource);
        Assert.Equal(
            (921_600, 0.5, true, "text of meter.toml"),
            (options.Baud, options.Timeout.TotalSeconds, options.Dtr, options.Profile)
        );
        Assert.Equal(
            (12, 2000, -10, 45),
            (
                limits.Bias.Value.Volts,
                limits.Slew.Value.VoltsPerSeconds,
                limits.AllowedDbm("", limits.SourcePower.Value),
                limits.Theta.Max.Degrees
            )
        );
    }

    [Theory]
    [InlineData(
        "device = \"USB0::1::2::3::INSTR\"",
        "line 1: device is \"USB0::1::2::3::INSTR\"; it must be a LAN or serial resource"
    )]
    [InlineData("device = { baud = 9600 }", "has no resource")]
    [InlineData("device = { resource = \"ASRL1\", timeout = \"3 V\" }", "device.timeout is \"3 V\"")]
    public void A_faulty_device_is_refused_with_its_place(string text, string message) =>
        Assert.Contains(
            message,
            Assert
                .Throws<InputException>(() =>
                    DeviceOptions.Read(TomlDocument.Parse(text, "bench.toml")["device"], "dut", path => path)
                )
                .Message,
            StringComparison.Ordinal
        );

    private static string Example(string page, string language) =>
        File.ReadAllText(Repository.PathOf("docs/" + page)).Split($"```{language}\n")[1].Split("```")[0];
}
