using Hil.Core.Surfaces;

namespace Hil.Drivers.Sweeps;

/// <summary>
/// Divides the first and the last block into shorter lists. Otherwise the receiver would be idle for the whole of the
/// first upload, and the line for the whole of the last run.
/// </summary>
/// <param name="Upload">A pattern's time on the line. With zero nothing is divided.</param>
/// <param name="Step">A pattern's time at the receiver.</param>
internal sealed record BlockDivision(TimeSpan Upload, TimeSpan Step)
{
    // Twice what another list costs: two round trips through an adapter of 16 ms, and arming.
    private static readonly TimeSpan LeastSaving = TimeSpan.FromMilliseconds(70);

    private bool IsLineSlower => Upload > Step;

    /// <summary>
    /// What to upload of a block while the one before it runs. Whether it is the last is not known yet, so on a slow
    /// line the rest is left for the message that starts it.
    /// </summary>
    public ListPart Ahead(IReadOnlyList<Pattern> block) =>
        new(block, 0, IsLineSlower ? Lead(block.Count) : block.Count);

    /// <param name="isFirst">Nothing of it has been uploaded.</param>
    public List<ListPart> Divide(IReadOnlyList<Pattern> block, bool isFirst, bool isLast)
    {
        List<int> ends = [block.Count];
        if (IsLineSlower && isLast)
        {
            ends.Insert(0, Lead(block.Count));
        }

        while (!IsLineSlower && isFirst && Lead(ends[0]) < ends[0])
        {
            ends.Insert(0, Lead(ends[0]));
        }

        return
        [
            .. ends.Prepend(0)
                .Zip(ends, (start, end) => new ListPart(block, start, end - start))
                .Where(part => part.Count > 0),
        ];
    }

    // So many run in the time that the others take to upload: lead * Step = (count - lead) * Upload. That time is
    // saved.
    private int Lead(int count)
    {
        var lead = Upload > TimeSpan.Zero ? (int)(count * (Upload / (Upload + Step))) : 0;
        return lead * Step > LeastSaving ? lead : count;
    }
}
