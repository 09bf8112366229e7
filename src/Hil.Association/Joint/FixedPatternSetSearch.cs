namespace Hil.Association.Joint;

/// <summary>
/// With the patterns fixed, a UAV's rate depends on its own set alone, so each set is improved by itself.
/// </summary>
/// <param name="previous">
/// The last interval's sets. Each of their members is worth <paramref name="hysteresisDb"/> of SINR to a set.
/// </param>
internal sealed class FixedPatternSetSearch(
    FairUtility utility,
    int[] available,
    IReadOnlyList<IReadOnlyList<int>>? previous,
    double hysteresisDb
)
{
    /// <summary>
    /// An exchange gains no more than adding the newcomer would, so only the few that would add most are tried.
    /// </summary>
    private const int Newcomers = 3;

    /// <summary>Drops the least useful members down to the size.</summary>
    public int[] Prune(int uav, int[] set, int size)
    {
        while (set.Length > size)
        {
            set = WithoutWorst(uav, set);
        }

        return set;
    }

    public int[] Exchange(int uav, int[] set)
    {
        int[] larger = [.. set, 0];
        double MeritWith(int l)
        {
            larger[^1] = l;
            return ScoreWithHysteresis(uav, larger, utility.Rate(uav, larger));
        }

        foreach (var l in available.Where(l => !set.Contains(l)).OrderByDescending(MeritWith).Take(Newcomers).ToArray())
        {
            set = WithoutWorst(uav, [.. set, l]);
        }

        return set;
    }

    /// <summary>The member whose loss would cost most comes first.</summary>
    public int[] Rank(int uav, int[] set) =>
        [
            .. set.Zip(utility.RatesWithoutEach(uav, set))
                .OrderBy(member => member.Second)
                .Select(member => member.First),
        ];

    // The last member loses a tie, so that a newcomer has to be better.
    private int[] WithoutWorst(int uav, int[] set)
    {
        var rates = utility.RatesWithoutEach(uav, set);
        int[] Without(int place) => [.. set[..place], .. set[(place + 1)..]];
        return Without(
            Enumerable
                .Range(0, set.Length)
                .Reverse()
                .MaxBy(place => hysteresisDb == 0 ? rates[place] : ScoreWithHysteresis(uav, Without(place), rates[place]))
        );
    }

    private double ScoreWithHysteresis(int uav, int[] set, double rate) =>
        previous is null || hysteresisDb == 0
            ? rate
            : (10 * Math.Log10(double.Exp2(rate) - 1 + 1e-30)) + (hysteresisDb * previous[uav].Count(set.Contains));
}
