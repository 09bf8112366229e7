namespace Hil.Calibration.Steering;

/// <summary>The levels that a pattern may use, both ends included.</summary>
internal readonly record struct LevelRange(int Lowest, int Highest)
{
    // Up to this many levels, a search tries every one.
    private const int MostTriedInFull = 16;

    public int Count => Highest - Lowest + 1;

    /// <summary>
    /// The changes of level that a search tries. Many levels are crossed in steps that shrink by thirds.
    /// </summary>
    public int[] Steps()
    {
        var sizes = new List<int>();
        var size = Count - 1;
        while (size > 0)
        {
            sizes.Add(size);
            size = Count <= MostTriedInFull ? size - 1 : (size + 1) / 3;
        }

        return [.. sizes, .. sizes.Select(step => -step)];
    }

    public bool Contains(int level) => level >= Lowest && level <= Highest;
}
