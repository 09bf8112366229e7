using Hil.Core.Channels.Factories;
using Hil.Core.Channels.Files;
using Hil.Core.Channels.Rooms;
using Hil.Core.Input;
using Hil.Core.Scenarios;

namespace Hil.Core.Channels;

/// <summary>Reads a scenario's <c>[channel]</c> table.</summary>
internal static class ChannelReader
{
    /// <summary>
    /// Streams times elements over all APs. With echoes each of these is held in memory, at 16 bytes.
    /// </summary>
    public const long MaxFieldSize = 50_000_000;

    private enum ModelName
    {
        LineOfSight,
        Room,
        Factory,
    }

    /// <summary>
    /// The channel model that the table describes; null for the paper's channel of one ray for each stream.
    /// </summary>
    /// <param name="locate">Gives the path of a file that the table names.</param>
    public static IChannelModel? Read(TomlSection table, Scenario scenario, Func<string, string> locate)
    {
        var model = table["model"];
        var rays = table["rays"];
        var fields = table["fields"];
        var given = new[] { model, rays, fields }.OfType<TomlValue>().ToArray();
        if (given.Length > 1)
        {
            throw given[1].Error("is a second channel; give only one of model, rays and fields");
        }

        if (rays is not null)
        {
            return new RayFile(locate(rays.Text()), scenario);
        }

        if (fields is not null)
        {
            return new FieldFile(locate(fields.Text()), scenario);
        }

        switch (model?.Choice<ModelName>())
        {
            case ModelName.Room:
                var room = Room.Read(table);
                room.RequireInside(scenario, table);
                return room;
            case ModelName.Factory:
                return IndoorFactory.Read(table);
            default:
                return null;
        }
    }

    public static double? ReadKFactorDb(TomlSection table) =>
        table["k_factor_db"]?.Quantity(Dimension.Decibels, -60, 60);
}
