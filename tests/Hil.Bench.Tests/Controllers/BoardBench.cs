using System.Net;
using System.Net.Sockets;
using System.Text;
using Hil.Bench.Files;
using Hil.Bench.Store;
using Hil.Bench.Tests.Procedures;
using Hil.Core.Surfaces;
using Hil.Host.Benches;
using Hil.SimulatedDevices.Benches;
using Hil.SimulatedDevices.Serving;
using static System.FormattableString;

namespace Hil.Bench.Tests.Controllers;

/// <summary>
/// A test board in the place of a simulated surface's controller. The other twins are reached like real devices.
/// </summary>
internal sealed class BoardBench : IAsyncDisposable
{
    private readonly TemporaryFolder _folder = new();
    private SimulatedBench _twins;
    private DeviceServer _server;
    private UdpClient _udp;

    public TestBench Bench { get; private set; }

    public SimulatedBench Twins => _twins;

    public DeviceServer Server => _server;

    public static string Profile(string name) => File.ReadAllText(Repository.PathOf($"examples/profiles/{name}.toml"));

    /// <param name="link">tcp, udp or serial.</param>
    public static async Task<BoardBench> StartAsync(
        TestBoard board,
        string link,
        string profile,
        string surface,
        string receiver = "keysight-pna",
        string simulation = ""
    )
    {
        var bench = new BoardBench();
        var hovering = TestBench.OneAp.Replace("[flight]", "[flight]\nvelocity = [0, 0, 0]", StringComparison.Ordinal);
        var plan = $"{hovering}[radio]\nfrequency = '12 GHz'\n[surface]\n{surface}\n[calibration]\nquick = true\n";
        bench._twins = Simulation.Start(
            BenchFile.Parse(
                $"{plan}[devices]\nreceiver = 'simulated:{receiver}'\nswitch = 'simulated'\nturntable "
                    + $"= 'none'\n[simulation]\ngain_error_db = 1\nphase_error_deg = 25\n{simulation}",
                "twins.toml"
            )
        );
        board.Latched = bench._twins.Stations[0].Surface.Latch;
        File.WriteAllText(bench._folder.PathOf("board.toml"), profile);
        var resources = bench._twins.Resources;
        var devices = $$"""
            [devices]
            controller = { resource = "{{bench.Serve(board, link)}}", profile = "board.toml", timeout = 20 }
            receiver = { resource = "{{resources["ap0.receiver"]}}", timeout = 20 }
            source = { resource = "{{resources["ap0.source"]}}", timeout = 20 }
            switch = { resource = "{{resources["ap0.switch"]}}", timeout = 20 }
            """;
        bench.Bench = await TestBench.StartAsync(BenchFile.Parse(plan + devices, bench._folder.PathOf("bench.toml")));
        return bench;
    }

    /// <summary>Of a calibration's predictions for fresh patterns, against the simulator's truth.</summary>
    public double ErrorDb(StoredRun run)
    {
        var model = run.Calibration(0).Fits[0].Response;
        var truth = _twins.Stations[0].Surface.Truth;
        return Lab.ErrorDb(
            Bench
                .RandomPatterns(50)
                .Select(pattern =>
                    (model.Predict(pattern, Direction.Broadside), truth.Predict(pattern, Direction.Broadside))
                )
        );
    }

    public async ValueTask DisposeAsync()
    {
        await Bench.DisposeAsync();
        _server?.Dispose();
        _udp?.Dispose();
        _twins.Dispose();
        _folder.Dispose();
    }

    private string Serve(TestBoard board, string link)
    {
        if (link != "udp")
        {
            var isSerial = link == "serial" && DeviceServer.HasPseudoTerminals;
            _server = DeviceServer.Start(
                board,
                new() { Transport = isSerial ? ServerTransport.PseudoTerminal : ServerTransport.Socket }
            );
            return _server.Resource;
        }

        _udp = new UdpClient(new IPEndPoint(IPAddress.Loopback, 0));
        new Thread(() => AnswerDatagrams(board)) { IsBackground = true }.Start();
        return Invariant($"UDP::127.0.0.1::{((IPEndPoint)_udp.Client.LocalEndPoint).Port}::SOCKET");
    }

    private void AnswerDatagrams(TestBoard board)
    {
        try
        {
            while (true)
            {
                IPEndPoint sender = null;
                _udp.Send(Encoding.Latin1.GetBytes(board.Receive(_udp.Receive(ref sender))), sender);
            }
        }
        catch (Exception e) when (e is SocketException or ObjectDisposedException)
        {
            // The test is over.
        }
    }
}
