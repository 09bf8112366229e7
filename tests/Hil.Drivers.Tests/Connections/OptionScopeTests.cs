using Hil.Core.Input;
using Hil.Drivers.Tests.Rigs;

namespace Hil.Drivers.Tests.Connections;

/// <summary>An option that a device would ignore is refused.</summary>
public sealed class OptionScopeTests : RigTest
{
    [Theory]
    [InlineData(DeviceKind.Controller, "profile = 'board.toml'", "profile is for a receiver, and a controller")]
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
    public async Task Opening_refuses_it(DeviceKind kind, string keys, string message)
    {
        var options = Rig.Options(Rig.ServeReceiver("rs-znb").Resource)
            .With(TomlDocument.Parse(keys, "bench.toml"), path => path);

        var refusal = await Assert.ThrowsAsync<InputException>(() =>
            Rig.KeepAsync(Devices.OpenAsync(kind, options, Rig.Limits, default))
        );

        Assert.StartsWith("dut: " + message, refusal.Message, StringComparison.Ordinal);
    }
}
