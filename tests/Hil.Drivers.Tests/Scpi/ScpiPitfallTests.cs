using System.Globalization;
using Hil.Drivers.Scpi;
using Hil.Drivers.Tests.Rigs;
using Hil.SimulatedDevices.Receivers;
using Hil.SimulatedDevices.Serving;
using UnitsNet;

namespace Hil.Drivers.Tests.Scpi;

/// <summary>The known faults of SCPI clients.</summary>
public sealed class ScpiPitfallTests : RigTest
{
    private const string Meter = """
        reading = "watts"
        setup = []
        fetch = "READ?"
        """;

    [Fact]
    public async Task Numbers_take_a_point_under_a_decimal_comma()
    {
        var server = Rig.ServeReceiver("keysight-pna");
        var heard = Overhear(server);

        await Rig.OpenReceiverAsync(server.Resource, Rig.Settings with { SourcePower = Power.FromMilliwatts(0.5) });

        Assert.Equal(",", CultureInfo.CurrentCulture.NumberFormat.NumberDecimalSeparator);
        Assert.Contains("SOUR2:POW -3.011;", heard.ToString(), StringComparison.Ordinal);
        Assert.Equal(0.029, ScpiText.Number("0.029"));
    }

    [SkippableTheory]
    [Trait("Category", "Slow")]
    [InlineData(ServerTransport.Socket)]
    [InlineData(ServerTransport.PseudoTerminal)]
    [InlineData(ServerTransport.Vxi11)]
    [InlineData(ServerTransport.HiSlip)]
    public async Task A_late_reply_is_never_taken_for_the_next_one(ServerTransport transport)
    {
        var server = Rig.ServeReceiver("rs-znb", Over(transport));
        Rig.Timeout = Short;
        var session = await OpenAsync(server.Resource);
        using var timedOut = new ManualResetEventSlim();
        server.OnReply = Once("201", bytes => timedOut.Wait(10_000) ? Late(Short / 4)(bytes) : bytes);

        await Assert.ThrowsAsync<DeviceException>(() => session.SendAsync("SWE:POIN?", default));
        timedOut.Set();

        Assert.Equal("0", await session.SendAsync("*TST?", default));
        Assert.StartsWith("Rohde", await session.SendAsync("*IDN?", default), StringComparison.Ordinal);
        Assert.Equal("1", await session.SendAsync("*OPC?", default));
    }

    [Fact]
    public async Task Replies_left_from_an_earlier_run_are_passed_over()
    {
        using var server = ScriptedServer.Answering(
            line =>
                line switch
                {
                    "READ?" => ["4\n"],
                    "SYST:ERR?" => ["0,\"\"\n"],
                    _ => [],
                },
            greeting: "1\n+1.5,2.5,3.5,4.5\n\n-113,\"a,b,c,d\"\n"
        );

        await using var receiver = await OpenMeterAsync(server);

        Assert.Equal(("Acme", 2), (receiver.Identity.Maker, (await receiver.ReadAsync(default)).Real));
    }

    [Theory]
    [InlineData("\n", "is empty")]
    [InlineData("9.91E37\n", "not a finite number")]
    [InlineData("#9999999999", "a block claims 999999999 bytes")]
    [InlineData("#(5000000000)", "a block claims a gigabyte or more")]
    [InlineData("#0abc\n", "indefinite length")]
    public async Task A_senseless_reply_is_a_fault(string reply, string message)
    {
        using var server = ScriptedServer.Answering(line =>
            line switch
            {
                "READ?" => [reply],
                "SYST:ERR?" => ["0\n"],
                _ => [],
            }
        );
        await using var receiver = await OpenMeterAsync(server);

        Assert.Contains(
            message,
            (await Assert.ThrowsAsync<DeviceException>(() => receiver.ReadAsync(default))).Message,
            StringComparison.Ordinal
        );
    }

    [Fact]
    public async Task A_reply_that_never_ends_is_refused_at_the_limit()
    {
        var sent = 0L;
        using var server = ScriptedServer.Answering(line =>
            line == "DATA?"
                ? Enumerable.Repeat(new string('7', 1 << 16), int.MaxValue).Where(piece => (sent += piece.Length) > 0)
                : ["1\n"]
        );
        var session = await OpenAsync(server.Resource);

        Assert.Contains(
            "has not ended after 33554432 bytes",
            (await Assert.ThrowsAsync<DeviceException>(() => session.SendAsync("DATA?", default))).Message,
            StringComparison.Ordinal
        );
        Assert.InRange(sent, 1 << 25, 1 << 27);
        Assert.Equal("1", await session.SendAsync("*OPC?", default));
    }

    [Fact]
    public async Task A_block_is_read_by_count_whatever_it_holds()
    {
        using var server = ScriptedServer.Answering(_ => ["\"#15;\",#", "20", "6\n;#1", "\r\n", ";#10;#H1F\r\n"]);

        Assert.Equal(
            "\"#15;\",0a3b23310d0a;;#H1F",
            await (await OpenAsync(server.Resource)).SendAsync("A?;B?;C?", default)
        );
    }

    [Theory]
    [InlineData("\n", ServerTransport.Socket)]
    [InlineData("\r\n", ServerTransport.Socket)]
    [InlineData("", ServerTransport.Socket)]
    [InlineData("", ServerTransport.Vxi11)]
    [InlineData("\r\n", ServerTransport.HiSlip)]
    public async Task Any_terminator_after_a_block_leaves_the_next_query_in_step(
        string terminator,
        ServerTransport transport
    )
    {
        var server = Rig.ServeReceiver(
            "keysight-pna",
            Over(transport) with
            {
                Faults = new FaultPlan(1) { SplitRate = 0.5 },
            }
        );
        ((SimulatedReceiver)server.Device).AfterBlock = terminator;
        var (sweep, heard) = (
            await Rig.SweepAsync(Rig.ServeController().Resource, server.Resource, wired: false),
            Overhear(server)
        );

        Assert.Equal(0, await Rig.MeasureAsync(sweep, Rig.Patterns(60)));
        Assert.DoesNotContain("*IDN?", heard.ToString(), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("+0,\"Everything's fine\"", 0)]
    [InlineData("-113,\"Undefined header;NOPE?\"", 32)]
    public async Task The_error_queue_is_judged_by_number_and_drained_within_bounds(string entry, int count)
    {
        using var server = ScriptedServer.Answering(_ => [entry + "\r\n"]);

        Assert.Equal(count, (await (await OpenAsync(server.Resource)).ReadErrorsAsync(default)).Count);
    }

    [Fact]
    public async Task A_sweep_longer_than_the_timeout_is_waited_for()
    {
        var server = Rig.ServeReceiver("keysight-x");
        (server.Device.ModelsTime, Rig.Timeout) = (true, Short);
        var receiver = await Rig.OpenReceiverAsync(
            server.Resource,
            Rig.Settings with
            {
                Bandwidth = Frequency.FromHertz(0.6),
                SampleRate = Frequency.FromHertz(60),
            }
        );
        var heard = Overhear(server);

        await receiver.ReadAsync(default);

        Assert.DoesNotContain("*IDN?", heard.ToString(), StringComparison.Ordinal);
    }

    [Fact]
    [Trait("Category", "Slow")]
    public async Task A_query_that_the_mode_forbids_is_explained_from_the_error_queue()
    {
        const string Profile = """
            reading = "watts"
            setup = "SENS1:SWE:TYPE POIN"
            fetch = "SENS1:FREQ:STAR?"
            """;
        var receiver = await Rig.KeepAsync(
            Devices.OpenReceiverAsync(
                Rig.Options(Rig.ServeReceiver("rs-znb").Resource) with
                {
                    Profile = Profile,
                    Timeout = Short,
                },
                Rig.Limits,
                default
            )
        );
        await receiver.ConfigureAsync(Rig.Settings, default);

        var failure = await Assert.ThrowsAsync<DeviceException>(() => receiver.ReadAsync(default));

        Assert.EndsWith(
            "no reply within 1 s; it reports -221,\"Settings conflict\".",
            failure.Message,
            StringComparison.Ordinal
        );
    }

    [Fact]
    public async Task An_old_LibreVNA_never_credits_the_last_sweep_to_a_new_pattern()
    {
        var sweep = await Rig.SweepAsync(Rig.ServeController().Resource, Rig.ServeReceiver("librevna-1.4").Resource);

        Assert.Equal(0, await Rig.MeasureAsync(sweep, Rig.Patterns(4)));
    }

    [Fact]
    public async Task Queries_from_many_callers_take_turns()
    {
        var session = await OpenAsync(Rig.ServeReceiver("rs-znb").Resource);
        var counts = Enumerable.Range(1, 200).Select(n => n.ToString(CultureInfo.InvariantCulture)).ToArray();

        Assert.Equal(
            counts,
            await Task.WhenAll(counts.Select(n => Task.Run(() => session.SendAsync($"SWE:POIN {n};POIN?", default))))
        );
    }

    private Task<ScpiSession> OpenAsync(string resource) =>
        Rig.KeepAsync(ScpiSession.OpenAsync(Rig.Options(resource), default));

    private async Task<Drivers.Receivers.IReceiver> OpenMeterAsync(ScriptedServer server)
    {
        var receiver = await Devices.OpenReceiverAsync(
            Rig.Options(server.Resource) with
            {
                Profile = Meter,
            },
            Rig.Limits,
            default
        );
        await receiver.ConfigureAsync(Rig.Settings, default);
        return receiver;
    }
}
