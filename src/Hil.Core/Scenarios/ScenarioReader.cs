using Hil.Core.Channels;
using Hil.Core.Input;
using Hil.Core.Surfaces;
using UnitsNet;
using static System.FormattableString;

namespace Hil.Core.Scenarios;

/// <summary>
/// Reads a scenario's tables. Omitted values are the paper's. The caller rejects the keys that nobody read.
/// </summary>
internal static class ScenarioReader
{
    public const int MaxAps = 1024;
    public const int MaxUavs = 4096;
    public const int MaxAntennas = 16;

    /// <summary>Streams times elements over all APs: the size of the channel, which bounds memory.</summary>
    public const long MaxChannelSize = 200_000_000;

    private const double PaperNoiseWatts = 4e-13;

    /// <summary>The paper's APs hang at this height, on the grid of the next two lists. All are in metres.</summary>
    private const double PaperHeight = 12;
    private static readonly double[] PaperX = [5, 15, 25, 35];
    private static readonly double[] PaperY = [3.75, 11.25, 18.75, 26.25];

    /// <param name="locate">Gives the path of a channel file. Default: beside the scenario.</param>
    public static Scenario Read(TomlSection root, Func<string, string>? locate = null)
    {
        var radio = root.Section("radio");
        var flight = root.Section("flight");
        var aps = ReadAps(root, radio);
        var seed = root["seed"]?.Integer(0, int.MaxValue) ?? 0;
        var (uavs, fleet) = UavReader.Read(root, aps.Count, seed);
        var scenario = new Scenario(aps, uavs) { Seed = seed, Fleet = fleet };
        scenario = scenario with
        {
            PathLossExponent = radio["path_loss_exponent"]?.Number(0, 10) ?? scenario.PathLossExponent,
            ShadowingDeviationDb = radio["shadowing_deviation_db"]?.Quantity(Dimension.Decibels, 0, 30)
                ?? scenario.ShadowingDeviationDb,
            FlightDuration = TimeSpan.FromSeconds(
                flight["duration"]?.Quantity(Dimension.Time, 0, 1e6) ?? scenario.FlightDuration.TotalSeconds
            ),
            Intervals = flight["intervals"]?.Integer(1, 1_000_000) ?? scenario.Intervals,
        };
        locate ??= name => FilePaths.Beside(root.Source, name);
        scenario = scenario with { Channel = ChannelReader.Read(root.Section("channel"), scenario, locate) };
        CheckSize(scenario, root);
        CheckClearance(scenario, root);
        return scenario;
    }

    public static Position ReadPosition(TomlValue value)
    {
        var xyz = value.List(3, 3, "lengths (x, y, z)").Select(x => x.Quantity(Dimension.Length, -1e5, 1e5)).ToArray();
        return Position.FromMeters(xyz[0], xyz[1], xyz[2]);
    }

    private static List<AccessPoint> ReadAps(TomlSection root, TomlSection radio)
    {
        var surface = SurfaceReader.Read(root);
        var noise = ReadNoise(radio) ?? Power.FromWatts(PaperNoiseWatts);
        var tables = root.Sections("ap", MaxAps);
        if (tables.Count > 0)
        {
            return [.. tables.Select(table => ReadAp(table, surface, noise))];
        }

        var positions = PaperY.SelectMany(y => PaperX.Select(x => Position.FromMeters(x, y, PaperHeight)));
        return [.. positions.Select(position => new AccessPoint(position, surface, noise))];
    }

    private static AccessPoint ReadAp(TomlSection table, Surface defaultSurface, Power defaultNoise)
    {
        var position = ReadPosition(table.Required("position"));
        var surface = table["surface"] is { } own
            ? SurfaceReader.Override(defaultSurface, own.Table())
            : defaultSurface;
        var noise = ReadNoise(table) ?? defaultNoise;
        return new AccessPoint(position, surface, noise) { Orientation = ReadOrientation(table) };
    }

    private static Orientation ReadOrientation(TomlSection ap)
    {
        var facing = ap["facing"];
        var xAxis = ap["x_axis"];
        var normal = ReadVector(facing) ?? Orientation.Down.Normal;
        if (Orientation.TryFacing(normal, null) is null)
        {
            throw facing!.Error("has no length; it must point from the surface into the hall, such as [0, 0, -1]");
        }

        return Orientation.TryFacing(normal, ReadVector(xAxis))
            ?? throw xAxis!.Error("lies along the direction that the surface faces; it must lie across it");
    }

    private static Vector3D? ReadVector(TomlValue? value)
    {
        var parts = value?.List(3, 3, "numbers (x, y, z)").Select(part => part.Number(-1e5, 1e5)).ToArray();
        return parts is null ? null : new Vector3D(parts[0], parts[1], parts[2]);
    }

    private static Power? ReadNoise(TomlSection table) =>
        table["noise_power"] is { } noise ? Power.FromWatts(noise.Quantity(Dimension.Power, 1e-22, 1)) : null;

    private static void CheckSize(Scenario scenario, TomlSection root)
    {
        var size =
            scenario.AccessPoints.Sum(ap => (long)ap.Surface.ElementCount)
            * scenario.Uavs.Sum(uav => uav.Antennas.Count);
        var most = scenario.Channel is null ? MaxChannelSize : ChannelReader.MaxFieldSize;
        if (size > most)
        {
            throw root.Error(Invariant($"has {size} stream-element pairs (L x K x M x N); at most {most} are allowed"));
        }
    }

    /// <summary>Refuses a UAV that is at an AP's position, which computing the channel finds.</summary>
    private static void CheckClearance(Scenario scenario, TomlSection root)
    {
        try
        {
            HallChannel.At(scenario, TimeSpan.Zero);
        }
        catch (InputException e)
        {
            throw new InputException($"{root.Source}: {e.Message}", e);
        }
    }
}
