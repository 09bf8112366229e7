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
    // The source power when the file gives none, which is -10 dBm, and the most that it may give.
    private const double DefaultSourceWatts = 1e-4;
    private const double MostSourceWatts = 100;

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
        var measurement = root.Section("measurement");
        Receiver = ReadMeasurement(measurement);
        SetsSourcePower = measurement["source_power"] is not null;
        Gate = GateSettings.Read(measurement);
        Stations = new StationReader(root, Scenario, name => Read(Beside(name))).Read();
        Fleet = ReadFleet(root.Section("devices")["fleet"]);
        Simulation = root.Detach("simulation");
        CalibrationTable = root.Section("calibration");
        QuickFit = CalibrationTable["quick"]?.Flag() ?? false;
        var plan = new PlanSettings().Override(CalibrationTable);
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
    public DriverRegistry Drivers
    {
        get => field ?? DriverRegistry.BuiltIn;
        private set;
    }

    /// <summary>What messages call the file.</summary>
    internal string Source { get; }

    internal ScenarioFile ScenarioFile { get; }

    /// <summary>The <c>[measurement]</c> table: bandwidth, sample rate and source power.</summary>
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
    internal TomlSection CalibrationTable { get; }

    /// <summary>The <c>quick</c> key of the <c>[calibration]</c> table.</summary>
    internal bool QuickFit { get; }

    /// <summary>The time gate's keys of the <c>[measurement]</c> table.</summary>
    internal (TimeGate? Gate, double? SpanHertz, int? Points) Gate { get; }

    /// <summary>The distance of the calibration antenna; null for one in the far field.</summary>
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
        string Read(string path)
        {
            var wanted = FilePaths.Portable(path);
            var copies = origin.Files.Select(file => (Path: FilePaths.Portable(file.Key), Text: file.Value));
            var best = copies
                .Where(copy => wanted.EndsWith(copy.Path, StringComparison.Ordinal))
                .MaxBy(copy => copy.Path.Length);
            return best.Text ?? throw new InputException($"Run {run.Id} holds no copy of {path}.");
        }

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
                Invariant($"{Source}: the UAVs have {streams} antennas; ")
                    + Invariant($"the pilot frame separates at most {PilotFrame.MaxStreams}.")
            );
        }
    }

    private static string ReadFromDisk(string path) => TextFile.Read(path, TomlDocument.MaxCharacters);

    /// <summary>Reads a file, and keeps its text for the run store.</summary>
    private string Read(string path)
    {
        var text = _read(path);
        _files[path] = text;
        return text;
    }

    private ReceiverSettings ReadMeasurement(TomlSection table)
    {
        var defaults = new ReceiverSettings(Scenario.AccessPoints[0].Surface.Frequency);
        var limit = (double?)Limits.SourcePower?.Watts ?? MostSourceWatts;
        var power = table["source_power"];
        var watts = power?.Quantity(Dimension.Power, 1e-18, MostSourceWatts) ?? Math.Min(DefaultSourceWatts, limit);
        var bandwidth = table["bandwidth"]?.Quantity(Dimension.Frequency, 1, 1e8) ?? defaults.Bandwidth.Hertz;
        var sampleRate = table["sample_rate"]?.Quantity(Dimension.Frequency, 1e3, 1e10) ?? defaults.SampleRate.Hertz;

        // The margin allows for rounding between dBm and watts.
        if (watts > limit * (1 + 1e-9))
        {
            throw power!.Refuse("at most limits.source_power");
        }

        return defaults with
        {
            Bandwidth = Frequency.FromHertz(bandwidth),
            SampleRate = Frequency.FromHertz(sampleRate),
            SourcePower = Power.FromWatts(watts),
        };
    }

    private DeviceSlot? ReadFleet(TomlValue? value)
    {
        var hasSimulatedAp = Stations.Any(station => station.IsSimulated);
        var fleet = value is null
            ? DeviceSlot.Simulated(DeviceKind.Fleet, "fleet")
            : DeviceSlot.Read(value, DeviceKind.Fleet, "fleet", Read);
        if (hasSimulatedAp && fleet?.IsSimulated != true)
        {
            throw value!.Refuse("\"simulated\" while any AP is simulated, since those hear only the simulated UAVs");
        }

        return hasSimulatedAp || fleet?.IsSimulated == false ? fleet : null;
    }
}
