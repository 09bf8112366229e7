using Hil.Core.Input;
using Hil.Core.Surfaces;
using Hil.Drivers.Controllers;
using Hil.Drivers.Receivers;
using Hil.Drivers.Switches;
using Hil.Drivers.Transports;

namespace Hil.Drivers.Tests.Bridges;

/// <summary>What goes wrong in a user's script reaches the host as one line that names the cause.</summary>
public sealed class BridgeFailureTests : BridgeTest
{
    [SkippableTheory]
    [InlineData("return {}['gain']", "KeyError: 'gain' (lab.py, line 3, in read).")]
    [InlineData("import json; json.loads('x')", "Expecting value: line 1 column 1 (char 0) (lab.py, line 3, in read).")]
    [InlineData(
        "raise OSError('no\\nanswer from \u00b5C')",
        "OSError: no answer from \u00b5C (lab.py, line 3, in read)."
    )]
    [InlineData("sys.exit(3)", "SystemExit: 3 (lab.py, line 3, in read).")]
    [InlineData(
        "return float('nan')",
        "read (lab.py, line 2) returned nan; it must return a number from -300 to 100, in dBm."
    )]
    [InlineData("pass", "read (lab.py, line 2) returned None; it must")]
    [InlineData("return '-31.5'", "returned '-31.5'; it must")]
    [InlineData("return 9.91e37", "returned 9.91e+37; it must")]
    [InlineData("yield -30", "read (lab.py, line 2) is async or a generator")]
    public async Task A_function_that_fails_is_named_and_the_bridge_goes_on(string body, string expected)
    {
        var script = await ServeAsync("Receiver(read)", $"def read():\n    {body}");
        await using var receiver = await OpenAsync<IReceiver>(script, DeviceKind.Receiver);
        await receiver.ConfigureAsync(new ReceiverSettings(Carrier), default);

        var message = await FailureAsync<DeviceException>(() => receiver.ReadAsync(default));

        Assert.StartsWith("dut: its bridge reports: ", message, StringComparison.Ordinal);
        Has(expected, message);
        await receiver.PingAsync(default);
    }

    [SkippableFact]
    public async Task A_level_in_decibels_does_not_pass_for_S21()
    {
        var script = await ServeAsync("Analyser(lambda: -31.5, print, print)");
        await using var receiver = await OpenAsync<IReceiver>(script, DeviceKind.Receiver);
        await receiver.ConfigureAsync(new ReceiverSettings(Carrier), default);

        Has(
            "returned -31.5; it must return S21",
            await FailureAsync<DeviceException>(() => receiver.ReadAsync(default))
        );
    }

    [SkippableFact]
    public async Task A_function_that_hangs_is_reported_with_the_line_it_is_at()
    {
        var script = await ServeAsync("Switch(select, ports=2, timeout=1)", "def select(port):\n    time.sleep(600)");
        await using var path = await OpenAsync<IRfSwitch>(script, DeviceKind.Switch);

        Has(
            "has not returned after 1 s (lab.py, line 3, in select); if it needs longer, raise timeout=",
            await FailureAsync<DeviceException>(() => path.SelectAsync(1, default))
        );
    }

    [SkippableFact]
    [Trait("Category", "Slow")]
    public async Task A_bridge_that_dies_or_is_not_there_is_named_as_the_cause()
    {
        var script = await ServeAsync("Switch(lambda port: os._exit(1), ports=2)", "import os");
        await using var path = await OpenAsync<IRfSwitch>(script, DeviceKind.Switch);

        Assert.Equal(
            "dut: failed while selecting a port: its bridge has stopped: the Python program ended or was killed. "
                + "See what that program printed, and start it again on the same port.",
            await FailureAsync<DeviceException>(() => path.SelectAsync(1, default))
        );
        Has(
            "no bridge answers on that port. Start the Python script",
            await FailureAsync<DeviceException>(() => OpenAsync<IRfSwitch>(script, DeviceKind.Switch))
        );
    }

    [SkippableFact]
    public async Task A_client_that_wants_another_kind_is_told_so_and_disturbs_nobody()
    {
        var script = await ServeAsync("Controller(print, rows=1, columns=2)");
        await using var controller = await OpenAsync<ISurfaceController>(script, DeviceKind.Controller);
        await controller.ApplyAsync(new Pattern([1, 0]), default);

        var message = await FailureAsync<DeviceException>(() =>
            Devices.OpenSwitchAsync(Options(script, "controller"), default)
        );

        Has("is a controller, not a switch", message);
        Assert.True(await controller.ConfirmAsync(default));
        Has("has no read_back function", Assert.Single(Warnings.Lines));
    }

    [SkippableFact]
    public async Task A_restart_voids_the_pattern_and_one_with_another_surface_is_refused()
    {
        var script = await ServeAsync("Controller(print, rows=1, columns=2)");
        await using var controller = await OpenAsync<ISurfaceController>(script, DeviceKind.Controller);
        await controller.ApplyAsync(new Pattern([1, 0]), default);
        var port = script.PortOf("controller");

        script.Kill();
        script = await ServeAsync($"Controller(print, rows=1, columns=2, port={port})");
        Assert.False(await controller.ConfirmAsync(default));
        await script.LogsAsync("[1, 0]");

        script.Kill();
        await ServeAsync($"Controller(print, rows=2, columns=1, port={port})");
        Has("restarted with another device", await FailureAsync<DeviceException>(() => controller.PingAsync(default)));
    }

    [SkippableFact]
    public async Task A_board_that_holds_another_pattern_is_not_confirmed()
    {
        var script = await ServeAsync("Controller(print, rows=1, columns=2, read_back=lambda: (False, True))");
        await using var controller = await OpenAsync<ISurfaceController>(script, DeviceKind.Controller);

        await controller.ApplyAsync(new Pattern([1, 0]), default);
        Assert.False(await controller.ConfirmAsync(default));
        await controller.ApplyAsync(new Pattern([0, 1]), default);
        Assert.True(await controller.ConfirmAsync(default));
        Assert.Empty(Warnings.Lines);
    }

    [Theory]
    [InlineData("BRIDGE::0")]
    [InlineData("BRIDGE::65536")]
    [InlineData("BRIDGE::host::5031")]
    public void A_resource_without_a_port_is_refused(string resource) =>
        Has("BRIDGE:: and a port", Assert.Throws<InputException>(() => VisaResource.Parse(resource)).Message);
}
