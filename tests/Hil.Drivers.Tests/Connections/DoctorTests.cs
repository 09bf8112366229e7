using Hil.Drivers.Connections;
using Hil.Drivers.Diagnosis;
using Hil.Drivers.Tests.Rigs;
using Hil.Drivers.Transports;
using Hil.SimulatedDevices.Controllers;
using Hil.SimulatedDevices.Receivers;
using Hil.SimulatedDevices.Triggers;

namespace Hil.Drivers.Tests.Connections;

public sealed class DoctorTests : RigTest
{
    [Theory]
    [Trait("Category", "Slow")]
    [InlineData("keysight-pna", null, Health.Good, "both leads")]
    [InlineData("keysight-x", null, Health.Good, "both leads")]
    [InlineData("rs-znb", TriggerFault.LostTrigger, Health.Fault, "gets no trigger")]
    [InlineData("keysight-pna", TriggerFault.LostAnswer, Health.Fault, "its answer does not arrive")]
    [InlineData("keysight-x", TriggerFault.ExtraAnswer, Health.Fault, "no answer to its pulse")]
    [InlineData("librevna", null, Health.Warning, "point by point")]
    public async Task The_faulty_trigger_lead_is_named(string name, TriggerFault? fault, Health health, string detail)
    {
        var (controller, receiver) = (Rig.ServeController(), Rig.ServeReceiver(name));
        Rig.Timeout = 1.5 * Short;
        if (fault is not null)
        {
            Rig.Cable.Inject(fault.Value);
        }

        var finding = await DeviceDoctor.ExamineTriggerAsync(
            Rig.Options(controller.Resource),
            Rig.Options(receiver.Resource),
            Rig.Settings,
            Rig.Limits,
            default
        );

        Assert.Contains(detail, finding.Detail, StringComparison.Ordinal);
        Assert.Equal((health, health == Health.Good), (finding.Health, finding.Cure is null));
        Assert.Null(((SimulatedReceiver)receiver.Device).SourcePower);
    }

    [SkippableFact]
    public async Task A_missing_port_is_a_finding_with_its_cure()
    {
        Skip.If(OperatingSystem.IsWindows(), "A path is no port name there.");
        using var folder = new TemporaryFolder();

        var finding = Assert.Single(
            await DeviceDoctor.ExamineAsync(
                DeviceKind.Controller,
                Rig.Options($"ASRL{folder.PathOf("tty")}::INSTR"),
                Rig.Limits,
                default
            )
        );

        Assert.Equal(Health.Fault, finding.Health);
        Assert.Contains("there is no such port", finding.Detail, StringComparison.Ordinal);
        Assert.Contains("Plug the board in", finding.Cure, StringComparison.Ordinal);
    }

    [Fact]
    [Trait("Category", "Slow")]
    public async Task An_instrument_where_a_controller_should_be_is_quoted()
    {
        var finding = Assert.Single(
            await DeviceDoctor.ExamineAsync(
                DeviceKind.Controller,
                Rig.Options(Rig.ServeReceiver("rs-znb").Resource) with
                {
                    Timeout = Short / 10,
                },
                Rig.Limits,
                default
            )
        );

        Assert.Contains("it sent \"Rohde-Schwarz,ZNB20", finding.Detail, StringComparison.Ordinal);
    }

    [Fact]
    public async Task Examining_leaves_a_pattern_on_even_while_this_process_holds_the_device()
    {
        var (server, pattern) = (Rig.ServeController(), Rig.Patterns(1)[0]);
        await (await Rig.OpenControllerAsync(server.Resource)).ApplyAsync(pattern, default);

        var findings = await DeviceDoctor.ExamineAsync(
            DeviceKind.Controller,
            Rig.Options(server.Resource),
            Rig.Limits,
            default
        );

        Assert.EndsWith(
            "16 rows of 16, levels 0 to 1 of 2, lists of 4096",
            findings[0].Detail,
            StringComparison.Ordinal
        );
        Assert.Equal(pattern, ((SimulatedController)server.Device).Pattern);
    }

    [Theory]
    [InlineData("TCPIP::localhost::5025::SOCKET", "TCPIP0::127.0.0.1::hislip0::INSTR", true)]
    [InlineData("TCPIP::127.0.0.1::INSTR", "TCPIP::127.0.0.1::inst0", true)]
    [InlineData("TCPIP::127.0.0.1::4001::SOCKET", "TCPIP::127.0.0.1::4002::SOCKET", false)]
    [InlineData("TCPIP::127.0.0.1::gpib0,5::INSTR", "TCPIP::127.0.0.1::gpib0,6::INSTR", false)]
    public async Task Every_spelling_of_a_device_has_the_same_lock(string one, string other, bool same) =>
        Assert.Equal(
            same,
            await DeviceLock.KeyAsync(VisaResource.Parse(one), Rig.Timeout, default)
                == await DeviceLock.KeyAsync(VisaResource.Parse(other), Rig.Timeout, default)
        );
}
