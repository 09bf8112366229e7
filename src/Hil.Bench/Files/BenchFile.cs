using Hil.Association;
using Hil.Bench.Measuring;
using Hil.Bench.Running;
using Hil.Bench.Store;
using Hil.Calibration.Gating;
using Hil.Calibration.Plans;
using Hil.Core.Channels;
using Hil.Core.Input;
using Hil.Core.Pilots;
using Hil.Core.Scenarios;
using Hil.Core.Surfaces;
using Hil.Drivers;
using Hil.Drivers.Connections;
using Hil.Drivers.Guarding;
using Hil.Drivers.Receivers;
using UnitsNet;
using static System.FormattableString;

namespace Hil.Bench.Files;

/// <summary>
/// A scenario and its devices. Whatever the file leaves out is simulated, so a scenario file is a bench file too.
/// </summary>
public sealed class BenchFile
{
    private readonly OrderedDictionary<string, string> _files = [];
    private readonly Func<string, string> _read;
    private readonly Direction _plannedDirection;

    private BenchFile(string source, Func<string, string> read, int? seed, Func<string, string>? locateChannel = null)
    {
        Source = source;
        _read = read;
        var root = TomlDocument.Parse(Read(source), source);
        var file = ScenarioFile.Read(root, locateChannel);
        ScenarioFile = seed is { } other ? file with { Scenario = file.Scenario.Redraw(other) } : file;
        Name = root["name"]?.Text() ?? Path.GetFileNameWithoutExtension(source);
        Settings = RunSettings.Read(root, file.Options);
        Limits = SafetyLimits.Read(root.Section("limits"));
        Receiver = ReadMeasurement(root.Section("measurement"));
        SetsSourcePower = root.Section("measurement")["source_power"] is not null;
        Gate = GateSettings.Read(root.Section("measurement"));
        Stations = new StationReader(root, Scenario, name => Read(Beside(name))).Read();
        Fleet = ReadFleet(root.Section("devices")["fleet"]);
        Simulation = root.Detach("simulation");
        Plan = root.Section("calibration");
        QuickFit = Plan["quick"]?.Flag() ?? false;
        var plan = new PlanSettings().Override(Plan);
        SourceDistance = plan.Distance;
        _plannedDirection = plan.Directions is [var only] ? only : Direction.Broadside;
        foreach (var station in Stations)
        {
            Limits.RequireInBand($"{source}: {station.Name}", station.Surface.Frequency.Hertz);
        }
        root.RejectUnknownKeys();
    }

    /// <summary>The file's <c>name</c>, or else the file's own name without its extension.</summary>
    public string Name { get; }

    /// <summary>The hall, the APs and the UAVs.</summary>
    public Scenario Scenario => ScenarioFile.Scenario;

    /// <summary>What the file's <c>[association]</c> and <c>[run]</c> tables ask for.</summary>
    public RunSettings Settings { get; }

    /// <summary>The file's <c>[limits]</c> table.</summary>
    public SafetyLimits Limits { get; }

    /// <summary>The drivers that its devices are opened with. Default: those of this release.</summary>
    public DriverRegistry Drivers { get; private set; } = DriverRegistry.BuiltIn;

    /// <summary>What messages call the file.</summary>
    internal string Source { get; }

    internal ScenarioFile ScenarioFile { get; }

    internal ReceiverSettings Receiver { get; }

    /// <summary>Whether the file asks for a source power, rather than leaving the default.</summary>
    internal bool SetsSourcePower { get; }

    internal IReadOnlyList<StationSpec> Stations { get; }

    internal DeviceSlot? Fleet { get; }

    /// <summary>What records or replays each device, by its address.</summary>
    internal IReadOnlyDictionary<string, LinkTap>? Taps { get; private set; }

    /// <summary>The <c>[simulation]</c> table, which only the simulator reads.</summary>
    internal TomlSection Simulation { get; }

    /// <summary>
    /// The <c>[calibration]</c> table. Its defaults depend on the devices, so it is applied once they are open.
    /// </summary>
    internal TomlSection Plan { get; }

    internal bool QuickFit { get; }

    /// <summary>The time gate's keys of the <c>[measurement]</c> table.</summary>
    internal (TimeGate? Gate, double? SpanHertz, int? Points) Gate { get; }

    /// <summary>Of the calibration antenna; null for a far one.</summary>
    internal Length? SourceDistance { get; }

    /// <summary>The text of this file and of the profiles that it names, by path.</summary>
    internal IReadOnlyDictionary<string, string> Files => _files;

    /// <summary>Every device once, under the name of the first AP that uses it.</summary>
    internal IEnumerable<DeviceSlot> Slots =>
        Stations
            .SelectMany(station => station.Devices.Values)
            .Concat(Fleet is null ? [] : [Fleet])
            .DistinctBy(slot => slot.Address);

    /// <summary>Reads a bench file, and the profiles that it names.</summary>
    /// <param name="seed">Takes the place of the file's.</param>
    /// <exception cref="InputException">The file cannot be read, or is not a possible bench.</exception>
    public static BenchFile Load(string path, int? seed = null) => new(path, ReadFromDisk, seed);

    /// <param name="source">What messages call the text. Files that it names are looked for beside this path.</param>
    /// <inheritdoc cref="Load"/>
    public static BenchFile Parse(string toml, string source, int? seed = null) =>
        new(source, path => path == source ? toml : ReadFromDisk(path), seed);

    /// <summary>From the texts of a bench file and of its profiles, in the order of <see cref="Files"/>.</summary>
    internal static BenchFile OfTexts(IReadOnlyList<string> texts, string source)
    {
        var paths = new List<string>();
        string Read(string path)
        {
            if (!paths.Contains(path))
            {
                paths.Add(path);
            }

            return texts.ElementAtOrDefault(paths.IndexOf(path))
                ?? throw new InputException($"{source} holds no copy of {path}.");
        }

        return new(source, Read, seed: null);
    }

    /// <summary>The bench as it was when a run began, whatever has become of its files.</summary>
    public static BenchFile Of(StoredRun run)
    {
        var origin = run.Origin();
        // A store may move between systems that join paths differently. A path that was absolute where the run began
        // may be relative here, and then has the bench's folder before it.
        string Read(string path) =>
            origin
                .Files.Select(file => (Path: FilePaths.Portable(file.Key), Text: file.Value))
                .Where(file => FilePaths.Portable(path).EndsWith(file.Path, StringComparison.Ordinal))
                .MaxBy(file => file.Path.Length)
                .Text
            ?? throw new InputException($"Run {run.Id} holds no copy of {path}.");

        var source = Path.DirectorySeparatorChar == '/' ? origin.Bench.Replace('\\', '/') : origin.Bench;
        return new(source, Read, run.Summary().Seed, _ => run.ChannelPath);
    }

    /// <summary>What switches its real sources off if this process is killed. Default: nothing.</summary>
    public RfGuardian? Guardian { get; private set; }

    /// <summary>The same bench, with its real sources guarded.</summary>
    public BenchFile WithGuardian(RfGuardian? guardian)
    {
        var copy = (BenchFile)MemberwiseClone();
        copy.Guardian = guardian;
        return copy;
    }

    /// <summary>The same bench, with other drivers to choose from.</summary>
    public BenchFile WithDrivers(DriverRegistry drivers)
    {
        var copy = (BenchFile)MemberwiseClone();
        copy.Drivers = drivers;
        return copy;
    }

    /// <summary>The same bench, with a tap on the links of each device.</summary>
    internal BenchFile WithTaps(IReadOnlyList<LinkTap> taps)
    {
        var copy = (BenchFile)MemberwiseClone();
        copy.Taps = Slots.Zip(taps).ToDictionary(pair => pair.First.Address, pair => pair.Second);
        return copy;
    }

    internal StationSpec StationOf(int ap) => Stations.First(station => station.Aps.Contains(ap));

    /// <summary>
    /// Where the source is when nobody says: at broadside, or without a turntable where the calibration plan has it.
    /// </summary>
    internal Direction RestingDirection(StationSpec station) =>
        station.Devices.ContainsKey(DeviceKind.Turntable) ? Direction.Broadside : _plannedDirection;

    /// <summary>A path that the file gives, as seen from the working folder.</summary>
    internal string Beside(string name) => FilePaths.Beside(Source, name);

    /// <exception cref="InputException">The UAVs have more antennas than one pilot frame separates.</exception>
    internal void RequirePilotsFit()
    {
        var streams = new StreamLayout(Scenario.Uavs).StreamCount;
        if (streams > PilotFrame.MaxStreams)
        {
            throw new InputException(
                Invariant($"{Source}: the UAVs have {streams} antennas; the ")
                    + Invariant($"pilot frame separates at most {PilotFrame.MaxStreams}.")
            );
        }
    }

    private static string ReadFromDisk(string path) => TextFile.Read(path, TomlDocument.MaxCharacters);

    private string Read(string path) => _files[path] = _read(path);

    private ReceiverSettings ReadMeasurement(TomlSection table)
    {
        var usual = new ReceiverSettings(Scenario.AccessPoints[0].Surface.Frequency);
        var limit = (double)(Limits.SourcePower?.Watts ?? 100);
        var power = table["source_power"];
        var watts = power?.Quantity(Dimension.Power, 1e-18, 100) ?? Math.Min(1e-4, limit);
        return usual with
        {
            Bandwidth = Frequency.FromHertz(
                table["bandwidth"]?.Quantity(Dimension.Frequency, 1, 1e8) ?? usual.Bandwidth.Hertz
            ),
            SampleRate = Frequency.FromHertz(
                table["sample_rate"]?.Quantity(Dimension.Frequency, 1e3, 1e10) ?? usual.SampleRate.Hertz
            ),
            SourcePower =
                watts <= limit * (1 + 1e-9)
                    ? Power.FromWatts(watts)
                    : throw power!.Refuse("at most limits.source_power"),
        };
    }

    private DeviceSlot? ReadFleet(TomlValue? value)
    {
        var needed = Stations.Any(station => station.IsSimulated);
        var fleet = value is null
            ? DeviceSlot.Simulated(DeviceKind.Fleet, "fleet")
            : DeviceSlot.Read(value, DeviceKind.Fleet, "fleet", Read);
        if (needed && fleet?.IsSimulated != true)
        {
            throw value!.Refuse("\"simulated\" while any AP is simulated, since those hear only the simulated UAVs");
        }

        return needed || fleet?.IsSimulated == false ? fleet : null;
    }
}
