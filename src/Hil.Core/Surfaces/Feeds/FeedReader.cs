using Hil.Core.Input;
using UnitsNet;

namespace Hil.Core.Surfaces.Feeds;

/// <summary>Reads the keys of a <c>[surface]</c> table that describe the feed.</summary>
internal static class FeedReader
{
    private const int MaxFeeds = 256;

    private static readonly string[] Kinds = ["feed", "feeds", "row_waveguides", "horn"];

    /// <summary>The feed that the table describes, or else <paramref name="defaultFeed"/>.</summary>
    public static FeedNetwork Override(FeedNetwork defaultFeed, TomlSection table)
    {
        var given = Array.FindAll(Kinds, key => table[key] is not null);
        if (given.Length > 1)
        {
            throw table.Required(given[1]).Error($"is given beside {given[0]}; give only one of them");
        }

        var exponent = table["horn_exponent"];
        if (exponent is not null && given is not ["horn"])
        {
            throw exponent.Error("needs horn, the horn's position");
        }

        return given switch
        {
            ["feed"] => FeedNetwork.Radial([InPlane(table.Required("feed"))]),
            ["feeds"] => FeedNetwork.Radial(
                table.Required("feeds").List(1, MaxFeeds, "positions [x, y]").Select(InPlane)
            ),
            ["row_waveguides"] => FeedNetwork.RowWaveguides(table.Required("row_waveguides").Choice<FeedEnd>()),
            ["horn"] => Horn(table.Required("horn"), exponent?.Number(0, 100) ?? HornFeed.UsualExponent),
            _ => defaultFeed,
        };
    }

    private static (Length X, Length Y) InPlane(TomlValue value)
    {
        var point = SurfaceReader.Point(value, 2);
        return (point[0], point[1]);
    }

    private static FeedNetwork Horn(TomlValue value, double exponent)
    {
        var point = SurfaceReader.Point(value, 3);
        if (point[2].Meters <= 0)
        {
            throw value.Error("must have a z above 0, in front of the surface");
        }

        return FeedNetwork.Horn(point[0], point[1], point[2], exponent);
    }
}
