using Hil.Core.Input;
using Hil.Core.Scenarios;
using static System.FormattableString;

namespace Hil.Core.Channels.Rooms;

/// <summary>
/// A channel model: a box from the origin whose floor, four walls and point scatterers each return one echo.
/// </summary>
internal sealed record Room : IChannelModel
{
    private const int MaxScatterers = 1000;
    private const int MaxShelves = 200;

    /// <summary>The corner opposite the origin. Default: the paper's hall.</summary>
    public Vector3D Size { get; init; } = new(40, 30, 12);

    /// <summary>
    /// The direct ray's power over that of all echoes, for an isotropic antenna and before any shelf.
    /// </summary>
    public double KFactorDb { get; init; } = 7;

    public int Scatterers { get; init; } = 24;

    public IReadOnlyList<Shelf> Shelves { get; init; } = [];

    public string Description => Invariant($"a room with echoes at a K-factor of {KFactorDb:0.#} dB");

    /// <summary>Reads the keys of <c>[channel]</c> that describe a room.</summary>
    public static Room Read(TomlSection table)
    {
        var defaults = new Room();
        return new Room
        {
            Size = table["size"] is { } size ? ReadSize(size) : defaults.Size,
            KFactorDb = ChannelReader.ReadKFactorDb(table) ?? defaults.KFactorDb,
            Scatterers = table["scatterers"]?.Integer(0, MaxScatterers) ?? defaults.Scatterers,
            Shelves = [.. table.Sections("shelf", MaxShelves).Select(ReadShelf)],
        };
    }

    public IApChannel At(Scenario scenario, int ap) => new RoomChannel(this, scenario, ap);

    /// <summary>Refuses APs and flights outside the room, where its walls would mirror them wrongly.</summary>
    public void RequireInside(Scenario scenario, TomlSection table)
    {
        var end = scenario.FlightDuration.TotalSeconds;
        var aps = scenario.AccessPoints.Select((ap, l) => (Invariant($"ap[{l}]"), Vector3D.From(ap.Position)));
        var uavs = scenario.Uavs.SelectMany(
            (uav, k) =>
                uav.AntennasAt(0)
                    .Concat(uav.AntennasAt(end))
                    .Select(point => (Invariant($"the flight of uav[{k}]"), point))
        );
        foreach (var (name, point) in aps.Concat(uavs))
        {
            if (Enumerable.Range(0, 3).Any(axis => point[axis] < 0 || point[axis] > Size[axis]))
            {
                throw table.Error(
                    Invariant($"is a room from (0, 0, 0) to ({Size.X}, {Size.Y}, {Size.Z}) m, and {name} is at ")
                        + Invariant($"({point.X:G4}, {point.Y:G4}, {point.Z:G4}); it must be inside, so change size")
                );
            }
        }
    }

    private static Vector3D ReadSize(TomlValue value)
    {
        var sides = value.List(3, 3, "lengths (x, y, z)").Select(side => side.Quantity(Dimension.Length, 0.1, 1e5));
        var metres = sides.ToArray();
        return new Vector3D(metres[0], metres[1], metres[2]);
    }

    private static Shelf ReadShelf(TomlSection table)
    {
        // 10 dB/m.
        const double DefaultNepersPerMetre = 1.1513;
        return new Shelf(
            Vector3D.From(ScenarioReader.ReadPosition(table.Required("from"))),
            Vector3D.From(ScenarioReader.ReadPosition(table.Required("to"))),
            table["attenuation"]?.Quantity(Dimension.Attenuation, 0, 1e3) ?? DefaultNepersPerMetre
        );
    }
}
