using Hil.Core.Channels;
using Hil.Core.Input;
using Hil.Core.Kernels;
using static System.FormattableString;

namespace Hil.Association.Rules;

/// <summary>
/// Chooses each UAV's serving APs by a rule: it computes a metric for every link, and then takes the best links, under
/// load limits if the rule has them.
/// </summary>
internal static class ServingSets
{
    public static int[][] Select(HallState hall, double[][] scores, AssociationOptions options, SolverBudget budget)
    {
        if (options.CustomRule is { } custom)
        {
            return Checked(hall, custom.Choose(hall, scores));
        }

        var metric = Metric(hall, scores, options.Rule, budget);
        FavourIncumbents(metric, hall.Previous, options.HysteresisDb);
        var available = hall.AvailableAps;
        int[][] ranked = [.. Enumerable.Range(0, hall.Streams.UavCount).Select(k => Rank(available, metric, k))];
        int[] maxSizes = [.. hall.Scenario.Uavs.Select(uav => Math.Min(uav.ServingAps, available.Length))];
        int[] minSizes = [.. hall.Scenario.Uavs.Select((uav, k) => Math.Min(uav.Antennas.Count, maxSizes[k]))];
        LoadLimitedAssignment LoadLimited() => new(metric, ranked, minSizes, maxSizes, options.LoadCap);
        var sets = options.Rule switch
        {
            AssociationRule.Capa or AssociationRule.CapaScore => LoadLimited().ByCoverage(),
            AssociationRule.Clsf or AssociationRule.ClsfScore => LoadLimited().ByStrength(),
            _ => [.. ranked.Select((order, k) => order[..maxSizes[k]])],
        };

        int[] CutAtMinGain(int[] set, int k)
        {
            var gains = Surrogate.MarginalGains(set.Select(l => scores[l][k]));
            var furtherAps = gains.Skip(minSizes[k]).TakeWhile(gain => gain >= options.MinGain).Count();
            return set[..(minSizes[k] + furtherAps)];
        }

        return options.MinGain > 0 ? [.. sets.Select(CutAtMinGain)] : sets;
    }

    /// <summary>The APs in falling metric; the lower index wins a tie.</summary>
    public static int[] Rank(int[] aps, double[][] metric, int uav)
    {
        int Compare(int first, int second)
        {
            var byMetric = metric[second][uav].CompareTo(metric[first][uav]);
            return byMetric != 0 ? byMetric : first - second;
        }

        int[] order = [.. aps];
        Array.Sort(order, Compare);
        return order;
    }

    private static double[][] Metric(HallState hall, double[][] scores, AssociationRule rule, SolverBudget budget)
    {
        var streams = hall.Streams;
        var scenario = hall.Scenario;
        var links = rule is AssociationRule.Nearest or AssociationRule.Projection
            ? HallChannel.At(scenario.WithoutShadowing(), hall.Time).Links
            : [];
        var digital =
            rule is AssociationRule.DigitalSinr
                ? budget.Map(scores.Length, l => hall.Aps[l].Available ? DigitalSinr.At(hall, l) : [])
                : [];
        double MeanDirectPower(int l, int k)
        {
            var ownStreams = Enumerable.Range(streams.First[k], streams.First[k + 1] - streams.First[k]);
            return ownStreams.Average(s => hall.Aps[l].Arrivals[s].Amplitude.Power());
        }

        double LinkMetric(int l, int k) =>
            rule switch
            {
                AssociationRule.Lsf or AssociationRule.Capa or AssociationRule.Clsf => MeanDirectPower(l, k),
                AssociationRule.Nearest => 1 / (links[l][k].Metres * links[l][k].Metres),
                AssociationRule.Projection => Math.Pow(links[l][k].Metres, -scenario.PathLossExponent)
                    * links[l][k].Cosine,
                AssociationRule.PacketLoss => scores[l][k] * (1 - (scenario.Uavs[k].PacketLoss?[l] ?? 0)),
                AssociationRule.DigitalSinr => digital[l][k],
                _ => scores[l][k],
            };
        return
        [
            .. scores.Select(
                (row, l) => hall.Aps[l].Available ? [.. row.Select((_, k) => LinkMetric(l, k))] : new double[row.Length]
            ),
        ];
    }

    private static void FavourIncumbents(double[][] metric, Decision? previous, double marginDb)
    {
        var margin = Math.Pow(10, marginDb / 10);
        foreach (var (k, set) in (previous?.Serving ?? []).Index())
        {
            foreach (var l in set)
            {
                metric[l][k] *= margin;
            }
        }
    }

    private static int[][] Checked(HallState hall, IReadOnlyList<IReadOnlyList<int>> sets)
    {
        if (sets.Count != hall.Streams.UavCount)
        {
            throw new InputException(
                Invariant($"The custom rule gave {sets.Count} serving sets; ")
                    + Invariant($"it must give one for each of the {hall.Streams.UavCount} UAVs.")
            );
        }

        var available = hall.AvailableAps;
        foreach (var (k, set) in sets.Index())
        {
            var areDistinctAndAvailable = set.Intersect(available).Count() == set.Count;
            if (set.Count == 0 || !areDistinctAndAvailable)
            {
                throw new InputException(
                    Invariant($"The custom rule gave uav[{k}] the APs [{string.Join(", ", set)}]; ")
                        + "it must give one or more distinct, available APs."
                );
            }
        }

        return [.. sets.Select(set => set.ToArray())];
    }
}
