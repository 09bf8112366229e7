using Hil.Core.Input;
using Hil.Drivers.Diagnosis;
using Hil.Drivers.Tests.Rigs;

namespace Hil.Drivers.Tests.Connections;

/// <summary>An option that a device would ignore gets a warning.</summary>
public sealed class IgnoredOptionsTests : RigTest
{
    [Theory]
    [Trait("Category", "Slow")]
    [InlineData(DeviceKind.Source, "profile = 'board.toml'", "profile is for a receiver or a controller, and a source")]
    [InlineData(DeviceKind.Controller, "profile = 'board.toml'\ndriver = 'hil'", "the driver hil ignores profile")]
    [InlineData(DeviceKind.Controller, "serial_number = '3'", "the driver hil asks the board")]
    [InlineData(DeviceKind.Source, "swap_iq = true", "swap_iq is for a receiver, and a source")]
    [InlineData(DeviceKind.Receiver, "axes = 1", "axes is for a turntable, and a receiver")]
    [InlineData(DeviceKind.Switch, "degrees_per_second = 5", "degrees_per_second is for a turntable")]
    [InlineData(DeviceKind.Fleet, "mount = 'azimuth-elevation'", "mount is for a turntable")]
    [InlineData(DeviceKind.Turntable, "channels = [1]", "channels is for a switch")]
    [InlineData(
        DeviceKind.Switch,
        "channels = [1]\ndriver = 'mini-circuits'",
        "channels is for the driver scpi-switch"
    )]
    [InlineData(DeviceKind.Receiver, "swap_iq = true", "swap_iq is for a receiver of IQ samples")]
    public async Task Opening_warns_of_it(DeviceKind kind, string keys, string message)
    {
        var options = Rig.Options(Rig.ServeReceiver("rs-znb").Resource)
            .With(TomlDocument.Parse(keys, "bench.toml"), path => path);
        var log = new WarningLog();

        // The analyser is not the kind of device that most rows open, so those fail afterwards.
        await Record.ExceptionAsync(() =>
            Rig.KeepAsync(
                Devices.OpenAsync(
                    kind,
                    options with
                    {
                        Logger = log,
                        Timeout = TimeSpan.FromSeconds(kind == DeviceKind.Receiver ? 10 : 0.1),
                    },
                    Rig.Limits,
                    default
                )
            )
        );

        Assert.Contains(log.Lines, line => line.StartsWith("dut: " + message, StringComparison.Ordinal));
    }

    [Fact]
    public async Task The_doctor_does_not_call_it_good()
    {
        var options = Rig.Options(Rig.ServeReceiver("rs-znb").Resource) with { Axes = 1 };

        var findings = await DeviceDoctor.ExamineAsync(DeviceKind.Receiver, options, Rig.Limits, default);

        Assert.Contains(findings, finding => finding is { Check: "options", Health: Health.Warning });
    }
}
