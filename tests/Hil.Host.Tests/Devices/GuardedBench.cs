using System.Globalization;
using System.Net.Http.Json;
using System.Text;
using System.Text.RegularExpressions;
using Hil.Bench.Files;
using Hil.Host.Benches;
using Hil.SimulatedDevices;
using Hil.SimulatedDevices.Benches;
using Hil.SimulatedDevices.Serving;
using static System.FormattableString;

namespace Hil.Host.Tests.Devices;

/// <summary>
/// Twins in this process, and a <c>hil serve</c> in another that takes them for real devices. AP 0 has a PNA, AP 1 a
/// LibreVNA, APs 2 to 4 a generator each, and AP 5 a source with a driver from outside.
/// </summary>
internal sealed class GuardedBench : IDisposable
{
    private const string Hall = """
        [association]
        serving_aps = 1
        [surface]
        columns = 2
        rows = 2
        levels = 2
        [[uav]]
        antennas = [[1.5, 0, 1]]
        """;

    private static readonly string[] Receivers = ["keysight-pna", "librevna", "rs-nrp", "rs-nrp", "rs-nrp", "rs-nrp"];

    private readonly TemporaryFolder _folder = new();
    private readonly SimulatedBench _lab;

    public GuardedBench()
    {
        Skip.IfNot(OperatingSystem.IsLinux(), "The guardian is found through /proc.");
        var aps = Receivers.Select((name, ap) => $"{Ap(ap)}receiver = 'simulated:{name}'\nsource = 'simulated'\n");
        _lab = Simulation.Start(BenchFile.Parse(Hall + string.Concat(aps), "lab.toml"));
    }

    public HilProcess Hil { get; private set; }

    public string OutsideSource => _folder.PathOf("source");

    public int GuardianId { get; private set; }

    private static int[] ChildrenOf(int process) =>
        [
            .. Directory
                .GetDirectories($"/proc/{process}/task")
                .SelectMany(ReadChildren)
                .Select(child => int.Parse(child, CultureInfo.InvariantCulture)),
        ];

    public static async Task SignalAsync(string signal, int process) =>
        Assert.Equal(
            0,
            (await OutsideTool.RunAsync("bash", ["-c", Invariant($"kill -{signal} -- {process}")])).ExitCode
        );

    public DeviceServer Server(string name) => _lab.Servers[name];

    public T Twin<T>(string name)
        where T : SimulatedDevice => (T)Server(name).Device;

    /// <summary>As from the front panel, so that no link is taken from <c>hil</c>.</summary>
    public void Send(string name, string commands) =>
        Server(name).Device.Connect(new Client(_ => { }, default))(Encoding.ASCII.GetBytes(commands + "\n"), false);

    /// <summary>Starts the service, and has it switch on the PNA's source.</summary>
    public async Task StartAsync()
    {
        var aps = Enumerable
            .Range(0, Receivers.Length)
            .Select(ap =>
                $"{Ap(ap)}controller = {Device($"ap{ap}.controller")}\n"
                + $"receiver = {Device($"ap{ap}.receiver")}\nsource = {Source(ap)}\n"
            );
        var fleet = $"[devices]\nfleet = {Device("fleet")}\n";
        var bench = _folder.Write("bench.toml", fleet + Hall + string.Concat(aps));
        string[] options = ["--port", "0", "--json", "--store", _folder.PathOf("runs")];
        Hil = new HilProcess(leadsGroup: true, ["serve", bench, .. options, "--plugin", GetType().Assembly.Location]);
        string url = null;
        while (url is null)
        {
            url = Regex.Match(await Hil.ReadLineAsync(), "http://[^\"]+") is { Success: true } match
                ? match.Value
                : null;
        }

        GuardianId = Assert.Single(ChildrenOf(Hil.Id));
        using var client = new HttpClient();
        using var reply = await client.PutAsJsonAsync($"{url}/api/aps/0/setup", new { rf = true });
        Assert.True(reply.IsSuccessStatusCode, await reply.Content.ReadAsStringAsync());
    }

    public void Dispose()
    {
        Hil?.Dispose();
        _lab?.Dispose();
        _folder.Dispose();
    }

    private static string Ap(int ap) => Invariant($"\n[[ap]]\nposition = [{ap}, 0, 3]\n");

    // A thread may end meanwhile.
    private static string[] ReadChildren(string thread)
    {
        try
        {
            return File.ReadAllText(Path.Combine(thread, "children")).Split(' ', StringSplitOptions.RemoveEmptyEntries);
        }
        catch (IOException)
        {
            return [];
        }
    }

    // Generous, for a loaded machine.
    private string Device(string name) => $"{{ resource = '{Server(name).Resource}', timeout = '60 s' }}";

    private string Source(int ap) =>
        ap switch
        {
            < 2 => "'none'",
            < 5 => Device($"ap{ap}.source"),
            _ => $"{{ resource = '{OutsideSource}', driver = 'file-source' }}",
        };
}
