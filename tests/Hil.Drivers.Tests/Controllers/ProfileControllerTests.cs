using System.Collections.Concurrent;
using System.Net;
using System.Net.Sockets;
using System.Text;
using Hil.Core.Surfaces;
using Hil.Drivers.Controllers;
using Hil.Drivers.Sweeps;
using Hil.Drivers.Tests.Rigs;
using Hil.SimulatedDevices.Controllers;
using Hil.SimulatedDevices.Serving;
using static System.FormattableString;

namespace Hil.Drivers.Tests.Controllers;

public sealed class ProfileControllerTests : RigTest
{
    private readonly ConcurrentQueue<byte[]> _sent = new();
    private SimulatedFrameBoard _board;
    private DeviceServer _server;

    [Fact]
    public async Task Opening_sends_nothing_and_closing_sends_level_0()
    {
        var pattern = Rig.Patterns(1)[0];
        var controller = await OpenAsync(new RawProtocol(), RawProtocol.Profile);
        Assert.Empty(_sent);

        await controller.ApplyAsync(pattern, default);
        await controller.DisposeAsync();

        Assert.Equal(
            [.. new ControllerBoard(16, 16, 2).Pack(pattern), .. new byte[32]],
            _sent.SelectMany(bytes => bytes)
        );
    }

    [Theory]
    [InlineData("")]
    [InlineData("greeting = '\\x06'")]
    public async Task A_greeting_that_looks_like_an_acknowledgement_makes_no_reading_early(string keys)
    {
        var controller = await OpenAsync(new RawProtocol { Greeting = [0x06] }, RawProtocol.Profile + keys);
        _server.OnRequest = Delayed;

        Assert.Equal(0, await MeasureAsync(controller, 20));
    }

    [Fact]
    public async Task Without_an_acknowledgement_the_pattern_is_read_back_before_the_reading()
    {
        var controller = await OpenAsync(
            new CheckedLineProtocol(),
            CheckedLineProtocol.Profile.Replace(@"'OK\n'", "''", StringComparison.Ordinal)
        );
        _server.OnRequest = Delayed;
        _server.OnReply = reply => reply[0] == 'O' ? [] : reply;

        Assert.Equal(0, await MeasureAsync(controller, 10));
    }

    [Fact]
    public async Task One_acknowledgement_too_many_makes_no_reading_early()
    {
        var controller = await OpenAsync(new RawProtocol(), RawProtocol.Profile);
        var replies = 0;
        _server.OnRequest = Delayed;
        _server.OnReply = reply => ++replies == 8 ? [.. reply, .. reply] : reply;

        Assert.Equal(0, await MeasureAsync(controller, 20));
    }

    [Theory]
    [InlineData("OK", "OK\r\n")]
    [InlineData(@"{any} us\r\n", "148 us\r\n")]
    public async Task Line_ends_and_varying_text_are_taken(string acknowledgement, string reply)
    {
        var controller = await OpenAsync(
            new RawProtocol(),
            RawProtocol.Profile.Replace(@"\x06", acknowledgement, StringComparison.Ordinal)
        );
        _server.OnReply = _ => Encoding.ASCII.GetBytes(reply);

        Assert.Equal(0, await MeasureAsync(controller, 20));
    }

    [Theory]
    [Trait("Category", "Slow")]
    [InlineData("ERR 3\n", "", "it answered \"ERR 3\\n\", and the profile's acknowledgement is \"\\x06\".")]
    [InlineData("\x15", "refusal = '\\x15'", "it refused with \"\\x15\".")]
    [InlineData("\x06!", "", "it sent \"!\", which its profile does not expect.")]
    [InlineData("", "", "no reply within")]
    public async Task A_wrong_answer_is_named_in_one_line(string reply, string keys, string message)
    {
        Rig.Timeout = TimeSpan.FromSeconds(reply.Length == 0 ? 0.2 : 10);
        var controller = await OpenAsync(new RawProtocol(), RawProtocol.Profile + keys);
        _server.OnReply = _ => Encoding.Latin1.GetBytes(reply);

        var failure = await Assert.ThrowsAsync<DeviceException>(() =>
            controller.ApplyAsync(Rig.Patterns(1)[0], default)
        );

        Assert.StartsWith(
            "dut: failed while applying a pattern: " + message,
            failure.Message,
            StringComparison.Ordinal
        );
        Assert.DoesNotContain('\n', failure.Message);
    }

    [Fact]
    public async Task An_echo_of_another_pattern_is_no_acknowledgement()
    {
        var controller = await OpenAsync(
            new RawProtocol(),
            RawProtocol.Profile.Replace(@"\x06", "{levels}", StringComparison.Ordinal)
        );
        _server.OnReply = _ => new byte[32];
        await controller.MakeSafeAsync(default);

        var failure = await Assert.ThrowsAsync<DeviceException>(() =>
            controller.ApplyAsync(Rig.Patterns(1)[0], default)
        );

        Assert.Contains("acknowledged another pattern", failure.Message, StringComparison.Ordinal);
    }

    [SkippableTheory]
    [Trait("Category", "Slow")]
    [InlineData(ServerTransport.Socket)]
    [InlineData(ServerTransport.PseudoTerminal)]
    public async Task A_restart_is_seen_by_read_back_or_by_what_the_board_prints(ServerTransport transport)
    {
        foreach (
            var (protocol, profile) in new (IBoardProtocol, string)[]
            {
                (new CheckedLineProtocol(), CheckedLineProtocol.Profile),
                (new RawProtocol { Greeting = "boot"u8.ToArray() }, RawProtocol.Profile),
            }
        )
        {
            var controller = await OpenAsync(protocol, profile, transport);
            await controller.ApplyAsync(Rig.Patterns(1)[0], default);
            Assert.True(await controller.ConfirmAsync(default));

            _server.Reset();

            await Task.Delay(500);
            Assert.False(await controller.ConfirmAsync(default));
        }
    }

    [Theory]
    [Trait("Category", "Slow")]
    [InlineData(1, 0)]
    [InlineData(31, 0)]
    [InlineData(13, 400)]
    public async Task A_board_that_counts_bytes_is_brought_back_in_step(int leftOver, int answerMilliseconds)
    {
        var controller = await OpenAsync(new RawProtocol(), RawProtocol.Profile + "check_alignment = true");
        var requests = 0;
        _server.OnRequest = bytes => ++requests == 1 ? [.. new byte[leftOver], .. bytes] : bytes;
        _board.Latched += _ => Thread.Sleep(requests < 4 ? answerMilliseconds : 0);

        Assert.Equal(0, await MeasureAsync(controller, 10));
    }

    [SkippableFact]
    [Trait("Category", "Slow")]
    public async Task A_byte_lost_on_a_serial_line_shifts_no_later_pattern()
    {
        Rig.Timeout = TimeSpan.FromSeconds(1);
        var controller = await OpenAsync(new RawProtocol(), RawProtocol.Profile, ServerTransport.PseudoTerminal);
        var requests = 0;
        _server.OnRequest = bytes => ++requests == 9 ? bytes[1..] : bytes;

        Assert.Equal(0, await MeasureAsync(controller, 20));
    }

    [Fact]
    public async Task A_board_that_expects_fewer_bytes_is_refused()
    {
        var profile =
            RawProtocol.Profile.Replace("'{levels}'", "'P{levels}'", StringComparison.Ordinal)
            + "check_alignment = true";
        var controller = await OpenAsync(new RawProtocol(), profile);

        var failure = await Assert.ThrowsAsync<DeviceException>(() => controller.MakeSafeAsync(default));

        Assert.StartsWith(
            "dut: it answered before the last of a frame's 33 bytes",
            failure.Message,
            StringComparison.Ordinal
        );
    }

    [Fact]
    public async Task Its_identity_follows_the_order_of_elements_and_the_serial_number_given()
    {
        var plain = await OpenAsync(new RawProtocol(), RawProtocol.Profile, serial: "A");
        var slower = await OpenAsync(new RawProtocol(), RawProtocol.Profile + "settling = '1 ms'", serial: "A");
        var mirrored = await OpenAsync(
            new RawProtocol(),
            RawProtocol.Profile + "element_order = 'mirror-y'",
            serial: "A"
        );
        var unnamed = await OpenAsync(new RawProtocol(), RawProtocol.Profile);

        Assert.Equal(plain.Identity, slower.Identity);
        Assert.NotEqual(plain.Identity.Model, mirrored.Identity.Model);
        Assert.Equal(_server.Resource, unnamed.Identity.Serial);
    }

    [Fact]
    [Trait("Category", "Slow")]
    public async Task A_udp_port_where_nothing_listens_is_named()
    {
        int port;
        using (var socket = new UdpClient(new IPEndPoint(IPAddress.Loopback, 0)))
        {
            port = ((IPEndPoint)socket.Client.LocalEndPoint).Port;
        }

        var options = Rig.Options(Invariant($"UDP::127.0.0.1::{port}::SOCKET")) with
        {
            Profile = RawProtocol.Profile,
            Surface = Surface.OfCounts(16, 16, 2),
        };
        await using var controller = await Devices.OpenControllerAsync(options, Rig.Limits, default);

        var failure = await Assert.ThrowsAsync<DeviceException>(() => controller.MakeSafeAsync(default));

        Assert.Contains("a datagram was not delivered", failure.Message, StringComparison.Ordinal);
    }

    /// <summary>
    /// A board that takes a while to latch, so that a reading taken too soon is of the pattern before.
    /// </summary>
    private static byte[] Delayed(byte[] frame)
    {
        Thread.Sleep(15);
        return frame;
    }

    private async Task<int> MeasureAsync(ISurfaceController controller, int count)
    {
        var receiver = await Rig.OpenReceiverAsync(Rig.ServeReceiver("keysight-pna").Resource);
        return await Rig.MeasureAsync(
            await PatternSweep.CreateAsync(controller, receiver, false, default),
            Rig.Patterns(count)
        );
    }

    private Task<ISurfaceController> OpenAsync(
        IBoardProtocol protocol,
        string profile,
        ServerTransport transport = ServerTransport.Socket,
        string serial = null
    )
    {
        _board = new SimulatedFrameBoard(protocol);
        _board.Latched += Rig.Port.Latch;
        _server = Rig.Serve(_board, Over(transport));
        _server.OnRequest = bytes =>
        {
            _sent.Enqueue(bytes);
            return bytes;
        };
        var options = Rig.Options(_server.Resource) with
        {
            Profile = profile,
            Surface = Surface.OfCounts(16, 16, 2),
            SerialNumber = serial,
        };
        return Rig.KeepAsync(Devices.OpenControllerAsync(options, Rig.Limits, default));
    }
}
