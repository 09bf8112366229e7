namespace Hil.Core.Surfaces.Feeds;

/// <summary>
/// A series feed with a waveguide under each row. Radiators of one y share a waveguide. Every guide starts level with
/// the outermost radiator on its side.
/// </summary>
internal sealed class RowWaveguides(FeedEnd end) : FeedNetwork
{
    public FeedEnd End => end;

    /// <summary>The row of each position, counted from the lowest y. Rows are at least 10 micrometres apart.</summary>
    public static int[] Rows(double[] y)
    {
        const double SameRow = 1e-5;
        var rows = new int[y.Length];
        var order = Enumerable.Range(0, y.Length).OrderBy(n => y[n]).ToArray();
        for (var i = 1; i < order.Length; i++)
        {
            var isNewRow = y[order[i]] - y[order[i - 1]] > SameRow;
            rows[order[i]] = rows[order[i - 1]] + (isNewRow ? 1 : 0);
        }

        return rows;
    }

    public bool IsFedFromLeft(int row) => end == FeedEnd.Left || (end == FeedEnd.Alternating && row % 2 == 0);

    internal override double[] PathLengths(ElementLayout layout)
    {
        var left = layout.RadiatorX.Min();
        var right = layout.RadiatorX.Max();
        return [.. layout.RadiatorX.Zip(Rows(layout.RadiatorY), (x, row) => IsFedFromLeft(row) ? x - left : right - x)];
    }
}
