using System.Globalization;
using System.Net;
using System.Net.NetworkInformation;
using System.Net.Sockets;
using Hil.Core.Surfaces;
using Hil.Drivers.Tests.Rigs;
using Hil.Drivers.Transports;
using Hil.SimulatedDevices.Controllers;
using Hil.SimulatedDevices.Serving;
using static System.FormattableString;

namespace Hil.Drivers.Tests.Connections;

/// <summary>Programs that others wrote, at one end of our links or in the middle.</summary>
public sealed class OutsideClientTests : RigTest
{
    [SkippableTheory]
    [InlineData(ServerTransport.Socket, ServerTransport.Socket)]
    [InlineData(ServerTransport.PseudoTerminal, ServerTransport.Vxi11)]
    public async Task PyVISA_drives_a_controller_and_a_receiver(
        ServerTransport controllerLink,
        ServerTransport receiverLink
    )
    {
        var python = await OutsideTool.PythonWithAsync("pyvisa", "pyvisa_py", "serial");
        var (controller, receiver) = (
            Rig.ServeController(options: Over(controllerLink)),
            Rig.ServeReceiver("keysight-x", Over(receiverLink))
        );

        var result = await OutsideTool.RunAsync(
            python,
            [Repository.PathOf("firmware-protocol/pyvisa_example.py"), controller.Resource, receiver.Resource]
        );

        Assert.True(result.ExitCode == 0, result.Error);
        var everyThird = new Pattern([.. Enumerable.Range(0, 256).Select(n => (ushort)(n % 3 == 0 ? 1 : 0))]);
        Assert.Equal(everyThird, ((SimulatedController)controller.Device).Pattern);
        Assert.Equal(
            (20 * Math.Log10(FingerprintPort.Of(everyThird).Magnitude)) + 30,
            double.Parse(result.Out.Split(' ')[^2], CultureInfo.InvariantCulture),
            0.01
        );
    }

    [SkippableFact]
    public async Task A_controller_works_through_ser2net_and_survives_a_reset()
    {
        var (program, server) = (
            OutsideTool.Find("ser2net"),
            Rig.ServeController(options: Over(ServerTransport.PseudoTerminal))
        );
        using var folder = new TemporaryFolder();
        var port = FreePort();
        var settings = folder.Write(
            "ser2net.yaml",
            Invariant(
                $"""
                connection: &surface
                  accepter: tcp(nodelay),127.0.0.1,{port}
                  connector: serialdev(nouucplock),{VisaResource.Parse(server.Resource).Address},115200n81,local
                  options:
                    kickolduser: true
                    chardelay: false

                """
            )
        );
        using var bridge = OutsideTool.Start(program, ["-n", "-c", settings, "-P", folder.PathOf("pid")]);
        try
        {
            var options = Rig.Options(Invariant($"TCPIP::127.0.0.1::{port}::SOCKET"));
            await EventuallyAsync(() =>
                IPGlobalProperties
                    .GetIPGlobalProperties()
                    .GetActiveTcpListeners()
                    .Any(listener => listener.Port == port)
            );
            await using var controller = await Devices.OpenControllerAsync(options, Rig.Limits, default);
            var sweep = await Drivers.Sweeps.PatternSweep.CreateAsync(
                controller,
                await Rig.OpenReceiverAsync(Rig.ServeReceiver("keysight-pna").Resource),
                true,
                default
            );
            server.Reset();

            Assert.Equal(0, await Rig.MeasureAsync(sweep, Rig.Patterns(1000), 300));
        }
        finally
        {
            bridge.Kill();
        }
    }

    private static int FreePort()
    {
        using var probe = new TcpListener(IPAddress.Loopback, 0);
        probe.Start();
        return ((IPEndPoint)probe.LocalEndpoint).Port;
    }
}
