namespace Hil.Association.Rules;

/// <summary>
/// Assigns APs to UAVs one link at a time, while each AP is under its load cap. These are our readings of the rules
/// CAPA and CLSF, which the paper only names.
/// </summary>
/// <param name="ranked">Each UAV's available APs, best first.</param>
/// <param name="minSizes">The fewest APs for each UAV: M, its number of antennas.</param>
/// <param name="maxSizes">The most APs for each UAV: J.</param>
internal sealed class LoadLimitedAssignment(
    double[][] metric,
    int[][] ranked,
    int[] minSizes,
    int[] maxSizes,
    int? loadCap
)
{
    /// <summary>
    /// Under CAPA a UAV stops at this share of its total metric. Chosen by judgement, as is the next.
    /// </summary>
    private const double TargetCoverage = 0.95;

    /// <summary>The default load cap over the mean load.</summary>
    private const double CapOverMeanLoad = 1.5;

    private readonly int _cap = loadCap ?? (int)Math.Ceiling(CapOverMeanLoad * maxSizes.Sum() / ranked[0].Length);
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
            var needsMore = covered.Share < TargetCoverage || _sets[k].Count < minSizes[k];
            if (!needsMore || _sets[k].Count >= maxSizes[k])
            {
                continue;
            }

            var place = Array.FindIndex(ranked[k], l => _load[l] < _cap && !_sets[k].Contains(l));
            if (place >= 0)
            {
                var ap = ranked[k][place];
                Assign(k, ap);
                var total = ranked[k].Sum(l => metric[l][k]);
                var share = total > 0 ? covered.Share + (metric[ap][k] / total) : 1;
                waiting.Enqueue(k, (share, k));
            }
        }

        return FilledToMinimum();
    }

    /// <summary>CLSF: the strongest link of the hall first.</summary>
    public int[][] ByStrength()
    {
        var links = ranked.SelectMany((aps, k) => aps.Select(l => (Uav: k, Ap: l)));
        foreach (var (k, l) in links.OrderByDescending(link => metric[link.Ap][link.Uav]))
        {
            if (_sets[k].Count < maxSizes[k] && _load[l] < _cap)
            {
                Assign(k, l);
            }
        }

        return FilledToMinimum();
    }

    private void Assign(int uav, int ap)
    {
        if (_sets[uav].Add(ap))
        {
            _load[ap]++;
        }
    }

    // M APs are needed to separate M streams, so that floor overrides the cap.
    private int[][] FilledToMinimum()
    {
        for (var k = 0; k < ranked.Length; k++)
        {
            for (var place = 0; _sets[k].Count < minSizes[k]; place++)
            {
                Assign(k, ranked[k][place]);
            }
        }

        return [.. ranked.Select((aps, k) => aps.Where(_sets[k].Contains).ToArray())];
    }
}
