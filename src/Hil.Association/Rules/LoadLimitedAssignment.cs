namespace Hil.Association.Rules;

/// <summary>
/// Our readings of CAPA and CLSF, which the paper only names: links are granted one by one while their AP has room.
/// </summary>
/// <param name="ranked">Each UAV's available APs, best first.</param>
/// <param name="least">M for each UAV.</param>
/// <param name="most">J for each UAV.</param>
internal sealed class LoadLimitedAssignment(double[][] metric, int[][] ranked, int[] least, int[] most, int? loadCap)
{
    private const double Coverage = 0.95;

    private readonly int _cap = loadCap ?? (int)Math.Ceiling(1.5 * most.Sum() / ranked[0].Length);
    private readonly int[] _load = new int[metric.Length];
    private readonly HashSet<int>[] _sets = [.. ranked.Select(_ => new HashSet<int>())];

    /// <summary>
    /// CAPA: the UAV with the lowest covered share of its total metric takes its best AP that has room.
    /// </summary>
    public int[][] ByCoverage()
    {
        var waiting = new PriorityQueue<int, (double Share, int Uav)>(ranked.Select((_, k) => (k, (0.0, k))));
        while (waiting.TryDequeue(out var k, out var covered))
        {
            var wanted = _sets[k].Count < most[k] && (covered.Share < Coverage || _sets[k].Count < least[k]);
            if (
                wanted
                && Array.FindIndex(ranked[k], l => _load[l] < _cap && !_sets[k].Contains(l)) is >= 0 and var place
            )
            {
                Grant(k, ranked[k][place]);
                var total = ranked[k].Sum(l => metric[l][k]);
                waiting.Enqueue(k, (total > 0 ? covered.Share + (metric[ranked[k][place]][k] / total) : 1, k));
            }
        }

        return Complete();
    }

    /// <summary>CLSF: the strongest link of the hall first.</summary>
    public int[][] ByStrength()
    {
        foreach (
            var (k, l) in ranked
                .SelectMany((aps, k) => aps.Select(l => (k, l)))
                .OrderByDescending(link => metric[link.l][link.k])
        )
        {
            if (_sets[k].Count < most[k] && _load[l] < _cap)
            {
                Grant(k, l);
            }
        }

        return Complete();
    }

    private void Grant(int uav, int ap) => _load[ap] += _sets[uav].Add(ap) ? 1 : 0;

    // M APs are needed to separate M streams, so that floor overrides the cap.
    private int[][] Complete()
    {
        for (var k = 0; k < ranked.Length; k++)
        {
            for (var place = 0; _sets[k].Count < least[k]; place++)
            {
                Grant(k, ranked[k][place]);
            }
        }

        return [.. ranked.Select((aps, k) => aps.Where(_sets[k].Contains).ToArray())];
    }
}
