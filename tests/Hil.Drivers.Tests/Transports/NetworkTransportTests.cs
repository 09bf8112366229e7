using Hil.Drivers.Scpi;
using Hil.Drivers.Tests.Rigs;
using Hil.Drivers.Transports;
using Hil.SimulatedDevices.Serving;
using static System.FormattableString;

namespace Hil.Drivers.Tests.Transports;

public sealed class NetworkTransportTests : RigTest
{
    [Theory]
    [InlineData(ServerTransport.Vxi11)]
    [InlineData(ServerTransport.HiSlip)]
    public async Task A_message_just_under_at_and_over_the_largest_piece_arrives_whole(ServerTransport transport)
    {
        var session = await Rig.KeepAsync(
            ScpiSession.OpenAsync(
                Rig.Options(Rig.ServeReceiver("rs-znb", Over(transport) with { LargestPiece = 1024 }).Resource),
                default
            )
        );

        foreach (var length in new[] { 1023, 1024, 1025, 2047, 2048, 2049 })
        {
            Assert.Equal(
                Invariant($"{length}"),
                await session.SendAsync(Invariant($"SWE:POIN {length};POIN?").PadLeft(length - 1), default)
            );
        }

        Assert.Empty(await session.ReadErrorsAsync(default));
    }

    [Theory]
    [InlineData(ServerTransport.HiSlip, 1, false)]
    [InlineData(ServerTransport.HiSlip, 13, true)]
    [InlineData(ServerTransport.Vxi11, 7, false)]
    public async Task A_block_split_over_many_messages_is_rebuilt_exactly(
        ServerTransport transport,
        int piece,
        bool overlapped
    )
    {
        var receiver = Rig.ServeReceiver(
            "keysight-pna",
            Over(transport) with
            {
                LargestPiece = piece,
                Overlapped = overlapped,
            }
        );

        Assert.Equal(
            0,
            await Rig.MeasureAsync(
                await Rig.SweepAsync(Rig.ServeController().Resource, receiver.Resource),
                Rig.Patterns(300)
            )
        );
    }

    [Fact]
    public async Task The_port_mapper_is_asked_when_the_resource_has_no_port()
    {
        var resource = VisaResource.Parse(Rig.ServeReceiver("rs-znb", Over(ServerTransport.Vxi11)).Resource);
        await using var transport = await Vxi11Transport.OpenAsync(
            resource with
            {
                Port = 0,
            },
            Rig.Timeout,
            mapperPort: resource.Port,
            new(),
            default
        );
        var reply = new byte[100];

        await transport.WriteAsync("*OPC?"u8.ToArray(), Rig.Timeout, default);

        Assert.Equal((2, true), await transport.ReadAsync(reply, Rig.Timeout, default));
        Assert.Equal((byte)'1', reply[0]);
    }

    [Theory]
    [InlineData(
        "TCPIP::127.0.0.1,{0}::inst0::INSTR",
        68,
        "80000040000000010000000000000002000607af000000010000000a0000000000000000000000000000000000000001"
            + "000000000000000000000005696e737430000000"
    )]
    [InlineData("TCPIP::127.0.0.1::hislip0,{0}::INSTR", 23, "4853000001005a5a00000000000000076869736c697030")]
    public async Task The_first_bytes_are_those_of_the_standards_and_a_claim_of_gigabytes_is_refused(
        string form,
        int length,
        string opening
    )
    {
        var heard = new byte[length];
        using var server = new ScriptedServer(stream =>
        {
            stream.ReadExactly(heard);
            stream.Write(Convert.FromHexString("48530700000000000000007fffffffff"));
            _ = stream.ReadByte();
        });

        var failure = await Assert.ThrowsAsync<DeviceException>(() =>
            ScpiSession.OpenAsync(Rig.Options(string.Format(null, form, server.Port)), default)
        );

        Assert.Equal(opening, Convert.ToHexStringLower(heard));
        Assert.Contains("claims", failure.Message, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(ServerTransport.Vxi11)]
    [InlineData(ServerTransport.HiSlip)]
    public async Task Damaged_protocol_bytes_end_in_a_result_or_a_device_fault(ServerTransport transport)
    {
        var target = VisaResource.Parse(Rig.ServeReceiver("keysight-x", Over(transport)).Resource).Port;
        var failures = await Task.WhenAll(
            Enumerable
                .Range(0, 24)
                .Select(async seed =>
                {
                    using var proxy = new ScriptedServer(client => Relay(client, target, new Random(seed)));
                    var resource =
                        transport == ServerTransport.Vxi11
                            ? Invariant($"TCPIP::127.0.0.1,{proxy.Port}::INSTR")
                            : Invariant($"TCPIP::127.0.0.1::hislip0,{proxy.Port}");
                    return await Record.ExceptionAsync(async () =>
                    {
                        await using var session = await ScpiSession.OpenAsync(
                            Rig.Options(resource) with
                            {
                                Timeout = Short / 2,
                            },
                            default
                        );
                        for (var i = 0; i < 50; i++)
                        {
                            await session.SendAsync("*IDN?", default);
                        }
                    });
                })
        );

        Assert.All(failures, failure => Assert.True(failure is null or DeviceException, failure?.ToString()));
        Assert.Contains(failures, failure => failure is not null);
    }

    [Theory]
    [InlineData("ASRL3::INSTR", "Serial COM3 0 ")]
    [InlineData(
        "asrl/dev/serial/by-path/pci-0:14.0-usb-0:1::instr",
        "Serial /dev/serial/by-path/pci-0:14.0-usb-0:1 0 "
    )]
    [InlineData("TCPIP0::vna.lab::5025::SOCKET", "Socket vna.lab 5025 ")]
    [InlineData("TCPIP::[fe80::1]::5025::socket", "Socket fe80::1 5025 ")]
    [InlineData("TCPIP::vna", "Vxi11 vna 0 inst0")]
    [InlineData("TCPIP::vna::INSTR", "Vxi11 vna 0 inst0")]
    [InlineData("TCPIP::vna,1024::inst1::INSTR", "Vxi11 vna 1024 inst1")]
    [InlineData("TCPIP::gateway::gpib0,5::INSTR", "Vxi11 gateway 0 gpib0,5")]
    [InlineData("TCPIP::vna::hislip0", "HiSlip vna 4880 hislip0")]
    [InlineData("TCPIP::vna::hislip1,4881::INSTR", "HiSlip vna 4881 hislip1")]
    public void Resource_strings_are_parsed(string text, string expected)
    {
        var resource = VisaResource.Parse(text);

        Assert.Equal(expected, Invariant($"{resource.Kind} {resource.Address} {resource.Port} {resource.Device}"));
    }

    [Theory]
    [InlineData("USB0::0x0957::0x0118::MY1::INSTR", "LAN port")]
    [InlineData("GPIB0::16::INSTR", "gateway")]
    [InlineData("/dev/ttyUSB0", "write ASRL/dev/ttyUSB0::INSTR")]
    [InlineData("TCPIP::vna::SOCKET", "such as")]
    [InlineData("TCPIP::vna::70000::SOCKET", "such as")]
    [InlineData("TCPIP::vna::5025::INSTR", "such as")]
    [InlineData("ASRL::INSTR", "such as")]
    public void Other_strings_are_told_what_to_use(string text, string advice) =>
        Assert.Contains(
            advice,
            Assert.Throws<Core.Input.InputException>(() => VisaResource.Parse(text)).Message,
            StringComparison.Ordinal
        );

    /// <summary>Passes bytes both ways, and now and then changes one.</summary>
    private static void Relay(Stream client, int port, Random random)
    {
        using var server = new System.Net.Sockets.TcpClient("127.0.0.1", port) { NoDelay = true };
        var stream = server.GetStream();
        void Pump(Stream from, Stream to, Random chance)
        {
            var buffer = new byte[4096];
            for (int count; (count = from.Read(buffer)) > 0;)
            {
                buffer[chance.Next(count)] ^= (byte)(chance.Next(12) == 0 ? chance.Next(256) : 0);
                to.Write(buffer, 0, count);
            }
        }

        var back = new Random(random.Next());
        Worker.Start(() => Pump(stream, client, back));
        Pump(client, stream, random);
    }
}
