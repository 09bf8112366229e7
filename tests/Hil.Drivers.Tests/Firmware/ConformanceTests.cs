using System.Text;
using Hil.Drivers.Conformance;
using Hil.Drivers.Tests.Rigs;
using Hil.SimulatedDevices.Controllers;
using Hil.SimulatedDevices.Serving;
using UnitsNet;

namespace Hil.Drivers.Tests.Firmware;

public sealed class ConformanceTests : RigTest
{
    [SkippableFact]
    [Trait("Category", "Slow")]
    public async Task The_twin_conforms() =>
        await AllConformAsync(
            Rig.ServeController().Resource,
            Rig.ServeController(new ControllerBoard(5, 7, 1000), Over(ServerTransport.PseudoTerminal)).Resource
        );

    [SkippableFact]
    [Trait("Category", "Slow")]
    public async Task The_native_firmware_conforms()
    {
        var program = await FirmwareBuild.NativeAsync();
        using FirmwareProcess pin = FirmwareProcess.StartNative(program, new ControllerBoard(16, 16, 2)),
            odd = FirmwareProcess.StartNative(program, new ControllerBoard(5, 7, 1000) { ListCapacity = 1 }),
            large = FirmwareProcess.StartNative(program, new ControllerBoard(40, 64, 65_536));
        Rig.Limits = new SafetyLimits
        {
            Bias = ElectricPotential.FromVolts(7.3),
            Slew = ElectricPotentialChangeRate.FromVoltsPerSeconds(1.5e6),
        };

        await AllConformAsync(pin.Resource, odd.Resource, large.Resource);
    }

    [SkippableTheory]
    [Trait("Category", "Slow")]
    [InlineData(false)]
    [InlineData(true)]
    public async Task The_AVR_firmware_conforms(bool varactors)
    {
        using var board = FirmwareProcess.StartAvr(await FirmwareBuild.AvrAsync(), varactors);
        Rig.Baud = 115_200;

        await AllConformAsync(board.Resource);
    }

    [Fact]
    public async Task A_board_that_ignores_its_watchdog_fails_that_check_alone()
    {
        var server = Rig.ServeController(new ControllerBoard(4, 4, 2) { ListCapacity = 0 });
        server.OnRequest = bytes =>
            Encoding.Latin1.GetBytes(
                Encoding.Latin1.GetString(bytes).Replace("WATC 0.05", "WATC 0", StringComparison.Ordinal)
            );

        var results = await ConformanceSuite.RunAsync(Rig.Options(server.Resource), Rig.Limits, default).ToListAsync();

        Assert.Equal("watchdog", Assert.Single(results, result => result.Outcome == Outcome.Failed).Name);
        Assert.Equal(3, results.Count(result => result.Outcome == Outcome.Skipped));
    }

    private Task AllConformAsync(params string[] resources) =>
        Task.WhenAll(
            resources.Select(async resource =>
            {
                var results = await ConformanceSuite.RunAsync(Rig.Options(resource), Rig.Limits, default).ToListAsync();
                Assert.All(results, result => Assert.True(result.Outcome == Outcome.Passed, result.Reason));
                Assert.Equal(17, results.Count);
            })
        );
}
