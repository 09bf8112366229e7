using UnitsNet;

namespace Hil.Core.Surfaces;

/// <summary>
/// Where a surface's radiators sit, and which of them share a control. An element is whatever one level of a pattern
/// drives: one radiator, or all that share its control.
/// </summary>
public sealed class ElementLayout
{
    /// <summary>The most radiators in a list of positions. A grid may have <see cref="Surface.MaxElements"/>.</summary>
    public const int MaxPositions = 4096;

    private double? _spacing;

    private ElementLayout(double[] x, double[] y, RectangularGrid? grid, int[]? controls, RectangularGrid? elementGrid)
    {
        RadiatorX = x;
        RadiatorY = y;
        RadiatorGrid = grid;
        Controls = controls;
        ElementGrid = elementGrid;
        X = Centroids(x, controls);
        Y = Centroids(y, controls);
    }

    /// <summary>The number of levels in a pattern.</summary>
    public int ElementCount => X.Length;

    /// <summary>More than <see cref="ElementCount"/> where radiators share a control.</summary>
    public int RadiatorCount => RadiatorX.Length;

    /// <summary>x of each element in metres: the mean over its radiators.</summary>
    internal double[] X { get; }

    internal double[] Y { get; }

    internal double[] RadiatorX { get; }

    internal double[] RadiatorY { get; }

    /// <summary>Null for a list of positions.</summary>
    internal RectangularGrid? RadiatorGrid { get; }

    /// <summary>Null unless the elements form a grid too.</summary>
    internal RectangularGrid? ElementGrid { get; }

    /// <summary>The element that each radiator belongs to; null when each has a control of its own.</summary>
    internal int[]? Controls { get; }

    /// <summary>The usual distance from an element to its nearest neighbour, in metres.</summary>
    internal double Spacing => _spacing ??= MeasureSpacing();

    /// <summary>A centred grid, numbered row by row with x running fastest.</summary>
    public static ElementLayout Grid(int columns, int rows, Length pitchX, Length pitchY)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(columns);
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(rows);
        ArgumentOutOfRangeException.ThrowIfGreaterThan((long)columns * rows, Surface.MaxElements);
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(pitchX.Meters, nameof(pitchX));
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(pitchY.Meters, nameof(pitchY));
        var grid = new RectangularGrid(columns, rows, pitchX.Meters, pitchY.Meters);
        double[] x = [.. Enumerable.Range(0, grid.Count).Select(n => grid.X(n % columns))];
        double[] y = [.. Enumerable.Range(0, grid.Count).Select(n => grid.Y(n / columns))];
        return new ElementLayout(x, y, grid, null, grid);
    }

    /// <summary>
    /// Radiators anywhere in the plane, numbered as listed. The origin is the surface's reference point.
    /// </summary>
    /// <exception cref="ArgumentException">There are none or too many, or two are in one place.</exception>
    public static ElementLayout At(IEnumerable<(Length X, Length Y)> positions)
    {
        var places = positions.Select(position => (X: position.X.Meters, Y: position.Y.Meters)).ToArray();
        ArgumentOutOfRangeException.ThrowIfZero(places.Length, nameof(positions));
        ArgumentOutOfRangeException.ThrowIfGreaterThan(places.Length, MaxPositions, nameof(positions));
        if (places.Distinct().Count() < places.Length)
        {
            throw new ArgumentException("Two radiators are in one place.", nameof(positions));
        }

        return new ElementLayout(
            [.. places.Select(place => place.X)],
            [.. places.Select(place => place.Y)],
            null,
            null,
            null
        );
    }

    /// <summary>The same radiators, each driven by the element of the given number.</summary>
    /// <exception cref="ArgumentException">
    /// There is not one number for each radiator, or the numbers skip one.
    /// </exception>
    public ElementLayout WithControls(IEnumerable<int> controls)
    {
        var numbers = controls.ToArray();
        if (numbers.Length != RadiatorCount || !CountFromZeroWithoutGap(numbers))
        {
            throw new ArgumentException(
                "Each radiator needs a control, and they must count from 0 without a gap.",
                nameof(controls)
            );
        }

        ArgumentOutOfRangeException.ThrowIfGreaterThan(numbers.Max() + 1, MaxPositions, nameof(controls));
        return new ElementLayout(RadiatorX, RadiatorY, RadiatorGrid, numbers, null);
    }

    /// <summary>The same grid, with one control for each block of this many columns and rows.</summary>
    /// <exception cref="ArgumentException">This is no grid, or the blocks do not divide it.</exception>
    public ElementLayout InBlocks(int columns, int rows)
    {
        bool Divides(RectangularGrid whole) =>
            columns > 0 && rows > 0 && whole.Columns % columns == 0 && whole.Rows % rows == 0;
        if (RadiatorGrid is not { } grid || !Divides(grid))
        {
            throw new ArgumentException("The blocks must divide a grid's columns and rows.", nameof(columns));
        }

        var blocks = new RectangularGrid(
            grid.Columns / columns,
            grid.Rows / rows,
            grid.PitchX * columns,
            grid.PitchY * rows
        );
        int BlockOf(int radiator)
        {
            var (row, column) = Math.DivRem(radiator, grid.Columns);
            return (row / rows * blocks.Columns) + (column / columns);
        }
        int[]? controls = blocks == grid ? null : [.. Enumerable.Range(0, grid.Count).Select(BlockOf)];
        return new ElementLayout(RadiatorX, RadiatorY, grid, controls, blocks);
    }

    /// <summary>The mean position of an element's radiators.</summary>
    public (Length X, Length Y) PositionOf(int element) =>
        (Length.FromMeters(X[element]), Length.FromMeters(Y[element]));

    /// <summary>The same radiators, each with a control of its own.</summary>
    internal ElementLayout WithoutSharing() =>
        Controls is null ? this : new(RadiatorX, RadiatorY, RadiatorGrid, null, RadiatorGrid);

    internal ElementLayout Scaled(double factor)
    {
        double[] Scale(double[] lengths) => Array.ConvertAll(lengths, length => length * factor);
        RectangularGrid? ScaleGrid(RectangularGrid? grid) =>
            grid is { } g ? g with { PitchX = g.PitchX * factor, PitchY = g.PitchY * factor } : null;
        return new(Scale(RadiatorX), Scale(RadiatorY), ScaleGrid(RadiatorGrid), Controls, ScaleGrid(ElementGrid));
    }

    /// <summary>Whether the controls agree, and the positions to a thousandth of the spacing.</summary>
    internal bool Matches(ElementLayout other)
    {
        bool Agree(double[] ours, double[] theirs) =>
            ours.Length == theirs.Length
            && ours.Zip(theirs)
                .All(pair => Math.Abs(pair.First - pair.Second) <= 1e-3 * (Spacing + Math.Abs(pair.First)));
        return Agree(RadiatorX, other.RadiatorX)
            && Agree(RadiatorY, other.RadiatorY)
            && (Controls ?? []).SequenceEqual(other.Controls ?? []);
    }

    internal double Distance(int n, int m) => double.Hypot(X[n] - X[m], Y[n] - Y[m]);

    private static bool CountFromZeroWithoutGap(int[] numbers) =>
        numbers.Min() == 0 && numbers.Distinct().Count() == numbers.Max() + 1;

    /// <summary>Each element's coordinate: the mean over its radiators.</summary>
    private static double[] Centroids(double[] coordinates, int[]? controls)
    {
        if (controls is null)
        {
            return coordinates;
        }

        var elements = Enumerable.Range(0, controls.Length).GroupBy(r => controls[r], r => coordinates[r]);
        return [.. elements.OrderBy(element => element.Key).Select(element => element.Average())];
    }

    private double MeasureSpacing()
    {
        if (ElementGrid is { } grid)
        {
            if (grid.Rows == 1)
            {
                return grid.PitchX;
            }

            return grid.Columns == 1 ? grid.PitchY : Math.Min(grid.PitchX, grid.PitchY);
        }

        // Interleaved or concentric groups have one centroid, and a lone radiator has no neighbour.
        const double SamePlace = 1e-9;
        const double FallbackSpacing = 1e-3;
        var all = Enumerable.Range(0, ElementCount);
        double Nearest(int n) =>
            all.Select(m => Distance(n, m))
                .Where(distance => distance > SamePlace)
                .DefaultIfEmpty(FallbackSpacing)
                .Min();
        return all.Select(Nearest).Order().ElementAt(ElementCount / 2);
    }
}
