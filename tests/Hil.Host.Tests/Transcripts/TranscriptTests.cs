using System.Net;
using System.Net.Sockets;
using System.Numerics;
using System.Text.RegularExpressions;
using Hil.Core.Surfaces;
using Hil.SimulatedDevices;
using Hil.SimulatedDevices.Controllers;
using Hil.SimulatedDevices.Physics;
using Hil.SimulatedDevices.Receivers;
using Hil.SimulatedDevices.Serving;
using Hil.SimulatedDevices.Triggers;

namespace Hil.Host.Tests.Transcripts;

/// <summary>Records twins through <c>hil doctor</c>, and replays them.</summary>
public sealed class TranscriptTests : IDisposable
{
    private const string Hall = """
        [surface]
        columns = 16
        rows = 16
        levels = 2
        [fleet]
        count = 1
        antennas = 1
        [association]
        serving_aps = 1
        [[ap]]
        position = [0, 0, 9]

        """;

    private const string BoardProfile = """
        frame = 'P{levels}'
        encoding = "bytes"
        acknowledgement = 'OK'
        read_back = '?'
        read_back_reply = '{levels}'
        """;

    private const string BoardSerial = "CTRL-77123";
    private const string AnalyserSerial = "MY51234567";

    private readonly TemporaryFolder _folder = new();
    private readonly TriggerCable _cable = new();
    private readonly List<DeviceServer> _servers = [];

    public static TheoryData<string> Receivers => [.. ReceiverTwins.Names];

    [Theory]
    [Trait("Category", "Slow")]
    [MemberData(nameof(Receivers))]
    public async Task Each_receiver_is_replayed_with_its_reading(string model)
    {
        var text = await RecordAsync(Lab(Board(), Serve(ReceiverTwins.Create(model, new SteadyPort())), wired: false));

        Assert.Contains("finding ap0.receiver | reading | good | -46.02 dB", text, StringComparison.Ordinal);
        await AssertReplaysAsync(text);
    }

    [SkippableTheory]
    [InlineData("controller = 'simulated'\nreceiver = 'simulated:keysight-x'\nswitch = 'simulated'")]
    [InlineData("controller = 'simulated:open-source-ris'\nreceiver = 'simulated:keysight-pna'")]
    public async Task A_whole_bench_on_serial_ports_is_replayed_without_its_serial_numbers(string devices)
    {
        Skip.IfNot(DeviceServer.HasPseudoTerminals, "It needs pseudo-terminals.");

        var text = await RecordAsync(devices, "--pty");

        Assert.Contains("link serial", text, StringComparison.Ordinal);
        Assert.DoesNotContain("SIM0", text, StringComparison.Ordinal);
        Assert.DoesNotContain("origin hardware", text, StringComparison.Ordinal);
        Assert.DoesNotContain("| fault |", text, StringComparison.Ordinal);
        await AssertReplaysAsync(text.ReplaceLineEndings("\r\n"));
    }

    [Theory]
    [Trait("Category", "Slow")]
    [InlineData(ServerTransport.Socket, "link socket")]
    [InlineData(ServerTransport.Vxi11, "link vxi11")]
    [InlineData(ServerTransport.HiSlip, "link hislip")]
    public async Task Split_replies_and_blocks_are_masked_and_replayed(ServerTransport transport, string link)
    {
        var splitting = new ServerOptions
        {
            Faults = new FaultPlan(1) { SplitRate = 1 },
            LargestPiece = 24,
        };

        var text = await RecordAsync(Lab(Board(splitting), Analyser(splitting with { Transport = transport })));

        Assert.Contains(link, text, StringComparison.Ordinal);

        // 0.003 + 0.004j.
        Assert.Contains("| reading | good | -46.02 dB, 53.1 degrees", text, StringComparison.Ordinal);
        Assert.Contains("| trigger | good |", text, StringComparison.Ordinal);
        string[] secrets = [BoardSerial, AnalyserSerial, "127.0.0.1", "localhost", "Ada"];
        Assert.All(secrets, secret => Assert.DoesNotContain(secret, text, StringComparison.OrdinalIgnoreCase));
        await AssertReplaysAsync(text);
    }

    [Fact]
    public async Task A_broken_link_and_a_damaged_reply_are_replayed_with_the_recovery()
    {
        var board = Board();
        var analyser = Analyser();
        var requests = 0;
        var replies = 0;
        analyser.OnRequest = bytes =>
        {
            if (++requests == 5)
            {
                analyser.Reset();
            }

            return bytes;
        };
        board.OnReply = bytes => bytes.AsSpan().StartsWith("0,"u8) && ++replies == 3 ? [(byte)'7', .. bytes] : bytes;

        var text = await RecordAsync(Lab(board, analyser));

        Assert.Matches(@"\d lost\nlink socket", text);
        Assert.Contains("< 70,", text, StringComparison.Ordinal);
        Assert.DoesNotContain("| fault |", text, StringComparison.Ordinal);
        await AssertReplaysAsync(text);
    }

    [Fact]
    [Trait("Category", "Slow")]
    public async Task Silent_and_absent_devices_fail_again_in_the_replay()
    {
        var board = Board();
        board.Silent = true;
        using var unheard = new Socket(SocketType.Stream, ProtocolType.Tcp);
        unheard.Bind(new IPEndPoint(IPAddress.Loopback, 0));

        var text = await RecordAsync(
            $"controller = {{ resource = '{board.Resource}', timeout = 0.5 }}\n"
                + $"receiver = 'TCPIP::127.0.0.1::{((IPEndPoint)unheard.LocalEndPoint).Port}::SOCKET'"
        );

        Assert.Contains(@"~ \n*IDN?", text, StringComparison.Ordinal);
        Assert.Matches(@"\d refused\n", text);
        Assert.Equal(2, Regex.Count(text, @"\| connection \| fault \|"));
        Assert.DoesNotContain("127.0.0.1", text, StringComparison.Ordinal);
        await AssertReplaysAsync(text);
    }

    [Fact]
    [Trait("Category", "Slow")]
    public async Task Polls_that_end_by_the_clock_are_as_many_in_the_replay()
    {
        var unwired = Serve(ReceiverTwins.Create("keysight-pna", new SteadyPort()));

        var text = await RecordAsync(Lab(Board(), unwired));

        Assert.Contains("gets no trigger", text, StringComparison.Ordinal);
        await AssertReplaysAsync(text);
    }

    [Fact]
    public async Task A_profile_travels_with_the_transcript()
    {
        var profile = File.ReadAllText(Repository.PathOf("src/Hil.Drivers/Receivers/Profiles/rs-nrp.toml"));
        var path = Path.Combine(Directory.CreateDirectory(_folder.PathOf("home/ada")).FullName, "meter.toml");
        await File.WriteAllTextAsync(path, profile);

        var text = await RecordAsync($"receiver = {{ resource = 'simulated:rs-nrp', profile = '{path}' }}");
        File.Delete(path);

        Assert.DoesNotMatch(@"[/\\]ada[/\\]", text);
        await AssertReplaysAsync(text);
    }

    [Theory]
    [Trait("Category", "Slow")]
    [InlineData(true, "finding ap0.controller | round trip |")]
    [InlineData(false, " lost")]
    public async Task A_profiled_board_on_datagrams_is_replayed(bool isThere, string expected)
    {
        _folder.Write("board.toml", BoardProfile);
        var board = Serve(
            new SimulatedFrameBoard(new AgreeableBoard()),
            new ServerOptions { Transport = ServerTransport.Udp }
        );
        if (!isThere)
        {
            board.Dispose();
        }

        var text = await RecordAsync(
            $"controller = {{ resource = '{board.Resource}', profile = 'board.toml' }}\n"
                + $"receiver = '{Analyser().Resource}'"
        );

        Assert.Contains("link udp", text, StringComparison.Ordinal);
        Assert.Contains(expected, text, StringComparison.Ordinal);
        await AssertReplaysAsync(text);
    }

    [Theory]
    [Trait("Category", "Slow")]
    [InlineData(@"> SYST:CAP\?", "> SYST:CAT?", @"line \d+: at byte 8 of ""SYST:CAT.*sent ""P\?;.*has ""T\?;")]
    [InlineData(@"(?=link socket)(?<=link socket[^\a]*)", "0.900000 > *RST\\n\n", @"never sent ""\*RST\\n""; .* 1\.")]
    [InlineData(@"(?=\ndevice ap0.receiver)", "link socket\n", @"line \d+: the driver never made this link")]
    [InlineData(@".* > .*\n.* < .*\n(?=\ndevice ap0.receiver)", "", "the link ends here, and the driver went on")]
    [InlineData("-46.02 dB", "-46.03 dB", "the recording found .*-46.03 dB.* and the replay .*-46.02 dB")]
    public async Task A_departure_from_the_transcript_is_named(string old, string changed, string expected)
    {
        var text = new Regex(old).Replace(await RecordAsync(Lab(Board(), Analyser(), wired: false)), changed, 1);

        Assert.Matches(expected, await Replay.FirstDifferenceAsync(text, "lab.txt", graceSeconds: 2));
    }

    [Fact]
    public async Task The_bench_file_is_never_overwritten()
    {
        var bench = _folder.Write("bench.toml", Hall);

        var result = await Cli.RunAsync("doctor", bench, "--transcript", bench);

        Assert.Equal(2, result.ExitCode);
        Assert.Equal(Hall, await File.ReadAllTextAsync(bench));
    }

    public void Dispose()
    {
        _servers.ForEach(server => server.Dispose());
        _folder.Dispose();
    }

    private static string Lab(DeviceServer board, DeviceServer analyser, bool wired = true) =>
        $$"""
            controller = { resource = "{{board.Resource}}", timeout = 10 } # Ada's board
            receiver = { resource = '{{analyser.Resource.Replace("127.0.0.1", "localhost")}}', timeout = 3 }
            trigger_cable = {{(wired ? "true" : "false")}}
            """;

    private static async Task AssertReplaysAsync(string text)
    {
        var difference = await Replay.FirstDifferenceAsync(text, "lab.txt");
        Assert.True(difference is null, $"{difference}\n{text}");
    }

    private DeviceServer Board(ServerOptions options = null) =>
        Serve(new SimulatedController(new ControllerBoard(16, 16, 2), _cable) { SerialNumber = BoardSerial }, options);

    private DeviceServer Analyser(ServerOptions options = null)
    {
        var twin = ReceiverTwins.Create("keysight-pna", new SteadyPort(), _cable);
        twin.SerialNumber = AnalyserSerial;
        return Serve(twin, options);
    }

    private DeviceServer Serve(SimulatedDevice twin, ServerOptions options = null)
    {
        _servers.Add(DeviceServer.Start(twin, options));
        return _servers[^1];
    }

    private async Task<string> RecordAsync(string devices, params string[] options)
    {
        var path = _folder.PathOf("lab.txt");
        var result = await Cli.RunAsync([
            "doctor",
            _folder.Write("bench.toml", Hall + devices),
            "--transcript",
            path,
            .. options,
        ]);
        Assert.True(File.Exists(path), result.Error);
        return await File.ReadAllTextAsync(path);
    }

    private sealed class AgreeableBoard : IBoardProtocol
    {
        public int ElementCount => 256;

        public byte[] Greeting => [];

        // The doctor switches no element on.
        public BoardResponse Respond(ReadOnlySpan<byte> received, Pattern held) =>
            new(received.Length, null, received is [(byte)'?'] ? new byte[32] : [.. "OK"u8]);
    }

    private sealed class SteadyPort : IRadioPort
    {
        private static readonly Complex Reading = new(0.003, 0.004);

        public Complex Transmission(double hertz, double sourceWatts, double sinceLatch) => Reading;

        public void Receive(
            Span<Complex> samples,
            double centreHertz,
            double sampleRate,
            long firstSample,
            double sinceLatch
        ) => samples.Fill(Reading);
    }
}
