namespace Hil.Association.Joint;

/// <summary>With the patterns fixed, a UAV's rate depends on its own set alone, so each set is improved by itself.</summary>
/// <param name="previous">The last interval's sets, whose members an AP must beat by <paramref name="hysteresisDb"/> in SINR.</param>
internal sealed class Reselection(FairUtility utility, int[] available, IReadOnlyList<IReadOnlyList<int>>? previous, double hysteresisDb)
{
    /// <summary>Grows or shrinks a set greedily to the size, then exchanges members while that helps.</summary>
    public int[] Improve(int uav, int[] set, int size, bool exchange)
    {
        while (set.Length > size)
        {
            set = Enumerable.Range(0, set.Length).Select(place => Without(set, place)).MaxBy(fewer => Merit(uav, fewer))!;
        }

        while (set.Length < size)
        {
            set = available.Except(set).Select(l => (int[])[.. set, l]).MaxBy(more => Merit(uav, more))!;
        }

        set = [.. set];
        var best = Merit(uav, set);
        for (var place = 0; exchange && place < set.Length; place++)
        {
            foreach (var l in available)
            {
                if (!set.Contains(l))
                {
                    var held = set[place];
                    set[place] = l;
                    var merit = Merit(uav, set);
                    (best, set[place]) = merit > best ? (merit, l) : (best, held);
                }
            }
        }

        return set;
    }

    /// <summary>The member whose loss would cost most comes first.</summary>
    public int[] Rank(int uav, int[] set) => [.. set.Index().OrderBy(member => utility.Rate(uav, Without(set, member.Index))).Select(member => member.Item)];

    private static int[] Without(int[] set, int place) => [.. set[..place], .. set[(place + 1)..]];

    private double Merit(int uav, int[] set)
    {
        var rate = utility.Rate(uav, set);
        return previous is null || hysteresisDb == 0 ? rate : (10 * Math.Log10(double.Exp2(rate) - 1 + 1e-30)) + (hysteresisDb * previous[uav].Count(set.Contains));
    }
}
