using Hil.Core.Surfaces;

namespace Hil.Drivers.Sweeps;

/// <summary>
/// Divides a sweep's first or last block into shorter lists, so that uploading and measuring overlap. Otherwise the
/// receiver would be idle for the whole of the first upload, and the line for the whole of the last run.
/// </summary>
/// <param name="Upload">A pattern's time on the line. With zero nothing is divided.</param>
/// <param name="Step">A pattern's time at the receiver.</param>
internal sealed record BlockSplitter(TimeSpan Upload, TimeSpan Step)
{
    // Twice what another list costs: two round trips through an adapter of 16 ms, and arming.
    private static readonly TimeSpan LeastSaving = TimeSpan.FromMilliseconds(70);

    private bool IsLineSlower => Upload > Step;

    /// <summary>
    /// What to upload of a block while the one before it runs. Whether it is the last is not known yet, so on a slow
    /// line the rest is left for the message that starts it.
    /// </summary>
    public ListPart PartToUploadAhead(IReadOnlyList<Pattern> block) =>
        new(block, 0, IsLineSlower ? LeadingCount(block.Count) : block.Count);

    /// <summary>The lists in which to measure a block, in order.</summary>
    /// <param name="isFirst">Nothing of it has been uploaded.</param>
    public List<ListPart> Divide(IReadOnlyList<Pattern> block, bool isFirst, bool isLast)
    {
        List<int> ends = [block.Count];
        if (IsLineSlower && isLast)
        {
            ends.Insert(0, LeadingCount(block.Count));
        }

        while (!IsLineSlower && isFirst && LeadingCount(ends[0]) < ends[0])
        {
            ends.Insert(0, LeadingCount(ends[0]));
        }

        var starts = ends.Prepend(0);
        var parts = starts.Zip(ends, (start, end) => new ListPart(block, start, end - start));
        return [.. parts.Where(part => part.Count > 0)];
    }

    /// <summary>
    /// How many patterns to run first, so that they take as long as the others take to upload: lead * Step = (count -
    /// lead) * Upload. It is the whole count if that would save too little.
    /// </summary>
    private int LeadingCount(int count)
    {
        var lead = Upload > TimeSpan.Zero ? (int)(count * (Upload / (Upload + Step))) : 0;
        return lead * Step > LeastSaving ? lead : count;
    }
}
