using Hil.Core.Input;
using Hil.Core.Surfaces;
using Hil.Drivers.Bridges;
using Hil.Drivers.Controllers;
using Hil.Drivers.Sources;
using UnitsNet;

namespace Hil.Drivers.Tests.Bridges;

public sealed class BridgeSafetyTests : BridgeTest
{
    private const string Generator = "Source(print, lambda on: print('on' if on else 'off'))";

    private static readonly Power Milliwatt = Power.FromMilliwatts(1);

    [SkippableFact]
    public async Task A_source_is_never_asked_for_more_than_the_limits()
    {
        var limits = new SafetyLimits { SourcePower = Milliwatt, Band = (Carrier, Carrier) };
        var script = await ServeAsync(Generator);
        await using var source = await OpenAsync<ISignalSource>(script, DeviceKind.Source, limits);

        await FailureAsync<InputException>(() => source.ConfigureAsync(Carrier, 2 * Milliwatt, default));
        await FailureAsync<InputException>(() => source.ConfigureAsync(2 * Carrier, Milliwatt, default));
        await source.ConfigureAsync(Carrier, Milliwatt, default);
        await source.SetOutputAsync(true, default);

        await script.LogsAsync("on");
        Assert.Equal(["off", "12000000000.0 0.0", "on"], script.Log.Distinct());
    }

    [SkippableFact]
    public async Task A_source_that_cannot_be_tuned_goes_off()
    {
        var script = await ServeAsync("Source(lambda hertz, dbm: 1 / (hertz - 24e9), print)");
        await using var source = await OpenAsync<ISignalSource>(script, DeviceKind.Source);
        await source.ConfigureAsync(Carrier, Milliwatt, default);
        await source.SetOutputAsync(true, default);
        await script.LogsAsync("True");

        await FailureAsync<DeviceException>(() => source.ConfigureAsync(2 * Carrier, Milliwatt, default));

        await script.LogsAsync("False");
    }

    [SkippableFact]
    public async Task The_bias_limit_is_kept_and_one_that_cannot_be_is_refused()
    {
        var limits = new SafetyLimits { Bias = ElectricPotential.FromVolts(3.3) };
        var script = await ServeAsync("Controller(print, rows=1, columns=1, levels=101, full_scale_volts=10)");
        await using (var controller = await OpenAsync<ISurfaceController>(script, DeviceKind.Controller, limits))
        {
            await FailureAsync<InputException>(() => controller.ApplyAsync(new Pattern([34]), default));
            await controller.ApplyAsync(new Pattern([33]), default);
        }

        await script.LogsAsync("[0]");
        Assert.Equal(["[33]", "[0]"], script.Log.Distinct());

        var unknown = await ServeAsync("Controller(print, rows=1, columns=1, levels=101)");
        var slow = new SafetyLimits { Slew = ElectricPotentialChangeRate.FromVoltsPerSeconds(1) };
        Has(
            "full_scale_volts",
            await FailureAsync<InputException>(() => OpenAsync<IDevice>(unknown, DeviceKind.Controller, limits))
        );
        Has(
            "slew limit",
            await FailureAsync<InputException>(() => OpenAsync<IDevice>(unknown, DeviceKind.Controller, slow))
        );
    }

    [SkippableTheory]
    [InlineData(null)]
    [InlineData("INT")]
    [InlineData("TERM")]
    public async Task The_bridge_switches_off_when_its_client_goes_or_it_is_stopped(string signal)
    {
        var script = await ServeAsync(Generator);
        var source = await OpenAsync<BridgedSource>(script, DeviceKind.Source);
        await using var connection = source.Connection;
        await source.ConfigureAsync(Carrier, Milliwatt, default);
        await source.SetOutputAsync(true, default);
        await script.LogsAsync("on");

        if (signal is null)
        {
            // Closing only the connection is what the system does for a host that is killed.
            await connection.DisposeAsync();
        }
        else
        {
            Assert.Equal(0, await script.SignalAsync(signal));
        }

        await script.LogsAsync("off");
    }

    [SkippableFact]
    public async Task Elements_go_to_level_0_when_the_client_goes()
    {
        var script = await ServeAsync("Controller(print, rows=1, columns=2)");
        var controller = await OpenAsync<BridgedController>(script, DeviceKind.Controller);
        await controller.ApplyAsync(new Pattern([1, 1]), default);

        await controller.Connection.DisposeAsync();

        await script.LogsAsync("[0, 0]");
    }
}
