using System.Text;
using Hil.Drivers.Diagnosis;
using Hil.Drivers.Scpi;
using Hil.Drivers.Tests.Rigs;
using Hil.Drivers.Transports;
using Hil.SimulatedDevices.Controllers;
using Hil.SimulatedDevices.Serving;

namespace Hil.Drivers.Tests.Transports;

/// <summary>The known faults of System.IO.Ports, boards and adapters, on pseudo-terminals.</summary>
public sealed class SerialPitfallTests : RigTest
{
    [SkippableFact]
    public async Task A_read_on_a_quiet_port_can_be_cancelled_and_steals_no_later_bytes()
    {
        await using var port = await OpenAsync(Serial());
        using var soon = new CancellationTokenSource(100);

        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => port.ReadAsync(new byte[10], Short, soon.Token));

        Assert.Equal("1\n", await ExchangeAsync(port, "*OPC?\n", 2));
    }

    [SkippableFact]
    public async Task After_the_device_has_gone_nothing_more_is_written_and_closing_ends()
    {
        var server = Serial();
        var port = await OpenAsync(server);
        await ExchangeAsync(port, "*OPC?\n", 2);
        server.Unplug();

        var first = await Assert.ThrowsAnyAsync<IOException>(() =>
            port.ReadAsync(new byte[10], Short, default).WaitAsync(Rig.Timeout)
        );

        Assert.Same(
            first,
            await Assert.ThrowsAnyAsync<IOException>(() => port.WriteAsync("*RST\n"u8.ToArray(), Short, default))
        );
        await port.DisposeAsync().AsTask().WaitAsync(Rig.Timeout);
    }

    [SkippableFact]
    public async Task A_replugged_board_is_reopened_by_name_and_gets_its_state_back_time_after_time()
    {
        var (server, pattern) = (Serial(), Rig.Patterns(1)[0]);
        var controller = await Rig.OpenControllerAsync(server.Resource);
        await controller.ApplyAsync(pattern, default);

        for (var i = 0; i < 5; i++)
        {
            server.Unplug();
            server.Reset();
            var ping = controller.PingAsync(default);
            await Task.Delay(30 * i);
            server.Plug();
            await ping;
            Assert.Equal(pattern, ((SimulatedController)server.Device).Pattern);
        }
    }

    [SkippableFact]
    [Trait("Category", "Slow")]
    public async Task An_unplugged_boards_port_is_left_to_the_next_device_and_its_new_one_is_locked()
    {
        var server = Serial();
        var controller = await Rig.OpenControllerAsync(server.Resource);
        var connection = ((Drivers.Connections.Device)controller).Connection;
        Assert.True(connection.HoldsPort);

        server.Unplug();
        await Assert.ThrowsAnyAsync<DeviceException>(() => controller.PingAsync(default));
        Assert.False(connection.HoldsPort);

        server.Plug();
        await controller.PingAsync(default);
        Assert.True(connection.HoldsPort);
    }

    [SkippableFact]
    public async Task An_idle_port_is_not_read_and_waiting_bytes_come_in_one_call()
    {
        var server = Serial();
        await using var port = await OpenAsync(server);
        var replies = 0;
        server.OnReply = bytes =>
        {
            replies++;
            return bytes;
        };

        await port.WriteAsync(
            Encoding.ASCII.GetBytes(string.Concat(Enumerable.Repeat("*OPC?\n", 101))),
            Short,
            default
        );
        await EventuallyAsync(() => replies == 101);
        await Task.Delay(100);

        Assert.InRange((await port.ReadAsync(new byte[1000], Short, default)).Count, 200, 202);
    }

    [SkippableFact]
    public async Task A_write_never_discards_a_waiting_reply()
    {
        await using var port = await OpenAsync(Serial());
        await port.WriteAsync("*TST?\n"u8.ToArray(), Short, default);
        await Task.Delay(50);

        Assert.Equal("0\n1\n", await ExchangeAsync(port, "*OPC?\n", 4));
    }

    [SkippableFact]
    public async Task Asking_for_DTR_on_a_port_without_modem_lines_is_tolerated()
    {
        var session = await Rig.KeepAsync(
            ScpiSession.OpenAsync(Rig.Options(Serial().Resource) with { Dtr = true }, default)
        );

        Assert.Equal("1", await session.SendAsync("*OPC?", default));
    }

    [Fact]
    public void A_missing_native_library_becomes_advice()
    {
        var failure = SerialOpener.Explain(
            "COM1",
            9600,
            new TypeInitializationException("Interop", new DllNotFoundException("libSystem.IO.Ports.Native"))
        );

        Assert.Contains("runtime identifier", failure.Cure, StringComparison.Ordinal);
    }

    [SkippableTheory]
    [InlineData("Permission denied", "dialout")]
    [InlineData("Device or resource busy", "serial monitor")]
    public void A_port_that_is_forbidden_or_busy_has_its_cure(string reason, string cure)
    {
        Skip.If(OperatingSystem.IsWindows(), "Windows reports both alike.");

        Assert.Contains(
            cure,
            SerialOpener
                .Explain(
                    "/dev/null",
                    9600,
                    new UnauthorizedAccessException("Access is denied.", new IOException(reason))
                )
                .Cure,
            StringComparison.Ordinal
        );
    }

    [SkippableFact]
    public async Task A_reply_longer_than_the_terminals_buffer_is_read_whole()
    {
        var session = await Rig.KeepAsync(
            ScpiSession.OpenAsync(Rig.Options(Serial(new ControllerBoard(100, 100, 65_536)).Resource), default)
        );

        Assert.StartsWith(
            string.Concat(Enumerable.Repeat("0a0d", 10_000)),
            await session.SendAsync("PATT:FILL 2573;:PATT?", default),
            StringComparison.Ordinal
        );
    }

    [SkippableFact]
    public async Task Closing_while_the_device_streams_is_clean_and_frees_the_port()
    {
        var server = Serial(new ControllerBoard(30, 30, 65_536));
        for (var i = 0; i < 5; i++)
        {
            await using var port = await OpenAsync(server);
            await ExchangeAsync(port, "PATT?\nPATT?\nPATT?\n", 1);
        }

        Assert.Equal(30, (await Rig.OpenControllerAsync(server.Resource)).Capabilities.Rows);
    }

    [SkippableFact]
    public async Task A_board_that_is_deaf_and_noisy_while_it_boots_is_greeted_until_it_answers()
    {
        var (server, greetings) = (Serial(), 0);
        server.OnRequest = bytes => ++greetings <= 2 ? [] : bytes;
        server.OnReply = Once("", bytes => [0, 0xFE, .. "boot v1\r\n"u8, .. bytes]);

        Assert.Equal("Simulated controller", (await Rig.OpenControllerAsync(server.Resource)).Identity.Model);
    }

    [SkippableFact]
    public async Task A_16_ms_latency_timer_works_and_is_pointed_out()
    {
        var server = Rig.ServeController(
            options: Over(ServerTransport.PseudoTerminal) with
            {
                Link = new LinkModel(115_200, TimeSpan.FromMilliseconds(16)),
            }
        );

        var findings = await DeviceDoctor.ExamineAsync(
            DeviceKind.Controller,
            new DeviceOptions("dut", server.Resource),
            Rig.Limits,
            default
        );

        Assert.Equal([Health.Good, Health.Warning], findings.Select(finding => finding.Health));
        Assert.Contains("latency_timer", findings[1].Cure, StringComparison.Ordinal);
    }

    private static async Task<string> ExchangeAsync(ITransport port, string message, int count)
    {
        using var deadline = new CancellationTokenSource(TimeSpan.FromSeconds(10));
        await port.WriteAsync(Encoding.ASCII.GetBytes(message), Short, deadline.Token);
        var reply = new byte[count];
        for (var read = 0; read < count;)
        {
            read += (await port.ReadAsync(reply.AsMemory(read), Short, deadline.Token)).Count;
        }

        return Encoding.ASCII.GetString(reply);
    }

    private DeviceServer Serial(ControllerBoard board = null) =>
        Rig.ServeController(board, Over(ServerTransport.PseudoTerminal));

    private Task<ITransport> OpenAsync(DeviceServer server) =>
        SerialTransport.OpenAsync(VisaResource.Parse(server.Resource).Address, Rig.Options(server.Resource), default);
}
