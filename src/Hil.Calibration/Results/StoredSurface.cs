using System.Text.Json.Serialization;
using Hil.Core.Surfaces;
using Hil.Core.Surfaces.Feeds;
using UnitsNet;

namespace Hil.Calibration.Results;

/// <summary>
/// A surface as a calibration file holds it, in metres. The first nine values alone are a grid of one pitch with one
/// radial feed.
/// </summary>
internal sealed record StoredSurface(
    int Columns,
    int Rows,
    double Pitch,
    double Wavelength,
    int? Levels,
    double FeedX,
    double FeedY,
    ReciprocalLength GuidedWavenumber,
    ReciprocalLength GuidedAttenuation
)
{
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public double? PitchY { get; init; }

    /// <summary>[x, y] of each radiator, in place of the grid.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public double[][]? Positions { get; init; }

    /// <summary>The columns and rows of each block that shares a control.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public int[]? Group { get; init; }

    /// <summary>The element that controls each radiator, where they form no blocks.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public int[]? Controls { get; init; }

    /// <summary>[x, y] of each radial feed, where there are several.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public double[][]? Feeds { get; init; }

    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public FeedEnd? RowWaveguides { get; init; }

    /// <summary>The horn's x, y and z, and the exponent of its pattern.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public double[]? Horn { get; init; }

    public static StoredSurface Of(Surface surface)
    {
        var layout = surface.Layout;
        var grid = layout.RadiatorGrid ?? new RectangularGrid(layout.RadiatorCount, 1, layout.Spacing, layout.Spacing);
        var blocks = layout.Controls is null ? null : layout.ElementGrid;
        return new(
            grid.Columns,
            grid.Rows,
            grid.PitchX,
            surface.Wavelength.Meters,
            surface.Levels,
            surface.Feed.X.Meters,
            surface.Feed.Y.Meters,
            surface.GuidedWavenumber,
            surface.GuidedAttenuation
        )
        {
            PitchY = grid.PitchY == grid.PitchX ? null : grid.PitchY,
            Positions = layout.RadiatorGrid is null
                ? [.. layout.RadiatorX.Zip(layout.RadiatorY, (x, y) => new[] { x, y })]
                : null,
            Group = blocks is { } elements ? [grid.Columns / elements.Columns, grid.Rows / elements.Rows] : null,
            Controls = blocks is null ? layout.Controls : null,
            Feeds = surface.FeedNetwork is RadialFeeds { Points.Length: > 1 } feeds
                ? Array.ConvertAll(feeds.Points, feed => new[] { feed.X, feed.Y })
                : null,
            RowWaveguides = (surface.FeedNetwork as RowWaveguides)?.End,
            Horn = surface.FeedNetwork is HornFeed horn
                ? [horn.Position.X, horn.Position.Y, horn.Position.Z, horn.Exponent]
                : null,
        };
    }

    public bool SuitsFirstFormat() =>
        new object?[] { PitchY, Positions, Group, Controls, Feeds, RowWaveguides, Horn }.All(part => part is null);

    /// <exception cref="ArgumentException">The values describe no surface.</exception>
    public Surface ToSurface() =>
        new(ToLayout(), ToFeed(), Length.FromMeters(Wavelength), Levels, GuidedWavenumber, GuidedAttenuation);

    private static (Length X, Length Y) Point(double[]? metres) =>
        metres is [var x, var y]
            ? (Length.FromMeters(x), Length.FromMeters(y))
            : throw new ArgumentException("A position must be two numbers.");

    private ElementLayout ToLayout()
    {
        var layout = Positions is null
            ? ElementLayout.Grid(Columns, Rows, Length.FromMeters(Pitch), Length.FromMeters(PitchY ?? Pitch))
            : ElementLayout.At(Positions.Select(Point));
        return Group switch
        {
            null => Controls is null ? layout : layout.WithControls(Controls),
            [var columns, var rows] => layout.InBlocks(columns, rows),
            _ => throw new ArgumentException("A group must be two numbers."),
        };
    }

    private FeedNetwork ToFeed()
    {
        if (Horn is [var x, var y, var z, var exponent])
        {
            return new HornFeed(x, y, z, exponent);
        }

        if (Horn is not null)
        {
            throw new ArgumentException("A horn must be four numbers.");
        }

        if (RowWaveguides is { } end)
        {
            return FeedNetwork.RowWaveguides(end);
        }

        double[] onlyFeed = [FeedX, FeedY];
        return FeedNetwork.Radial((Feeds ?? [onlyFeed]).Select(Point));
    }
}
