namespace Hil.Association.Joint;

/// <summary>
/// Improves serving sets greedily while the patterns stay fixed. A UAV's rate then depends on its own set alone, so
/// each set is searched by itself.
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
    /// An exchange gains no more than adding the newcomer would, so only the few that would add most are tried. Chosen
    /// by judgement.
    /// </summary>
    private const int NewcomersTried = 3;

    /// <summary>Drops the least useful members down to the size.</summary>
    public int[] Prune(int uav, int[] set, int size)
    {
        while (set.Length > size)
        {
            set = WithoutWorst(uav, set);
        }

        return set;
    }

    /// <summary>Adds each promising AP in turn, and drops whichever member is then the least useful.</summary>
    public int[] Exchange(int uav, int[] set)
    {
        int[] larger = [.. set, 0];
        double ScoreWith(int l)
        {
            larger[^1] = l;
            return ScoreWithHysteresis(uav, larger, utility.Rate(uav, larger));
        }

        var outsiders = available.Where(l => !set.Contains(l));
        var newcomers = outsiders.OrderByDescending(ScoreWith).Take(NewcomersTried).ToArray();
        foreach (var l in newcomers)
        {
            set = WithoutWorst(uav, [.. set, l]);
        }

        return set;
    }

    /// <summary>The member whose loss would cost most comes first.</summary>
    public int[] Rank(int uav, int[] set)
    {
        var ratesWithout = utility.RatesWithoutEach(uav, set);
        return [.. set.Index().OrderBy(member => ratesWithout[member.Index]).Select(member => member.Item)];
    }

    // The last member loses a tie, so that a newcomer has to be better.
    private int[] WithoutWorst(int uav, int[] set)
    {
        var rates = utility.RatesWithoutEach(uav, set);
        int[] Without(int place) => [.. set[..place], .. set[(place + 1)..]];
        double ScoreWithout(int place) =>
            hysteresisDb == 0 ? rates[place] : ScoreWithHysteresis(uav, Without(place), rates[place]);
        var worst = Enumerable.Range(0, set.Length).Reverse().MaxBy(ScoreWithout);
        return Without(worst);
    }

    /// <summary>The rate; under hysteresis, its SINR in dB plus the margin for each AP that served before.</summary>
    private double ScoreWithHysteresis(int uav, int[] set, double rate)
    {
        if (previous is null || hysteresisDb == 0)
        {
            return rate;
        }

        var sinrDb = 10 * Math.Log10(double.Exp2(rate) - 1 + 1e-30);
        return sinrDb + (hysteresisDb * previous[uav].Count(set.Contains));
    }
}
