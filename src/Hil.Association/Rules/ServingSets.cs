using Hil.Core.Channels;
using Hil.Core.Input;
using Hil.Core.Kernels;
using static System.FormattableString;

namespace Hil.Association.Rules;

/// <summary>Applies a rule: a metric for every link, then a ranking or a grant under load limits.</summary>
internal static class ServingSets
{
    public static int[][] Select(HallState hall, double[][] scores, AssociationOptions options, SolverBudget effort)
    {
        if (options.CustomRule is { } custom)
        {
            return Checked(hall, custom.Choose(hall, scores));
        }

        var metric = Metric(hall, scores, options.Rule, effort);
        FavourIncumbents(metric, hall.Previous, options.HysteresisDb);
        var available = hall.AvailableAps;
        int[][] ranked = [.. Enumerable.Range(0, hall.Streams.UavCount).Select(k => Rank(available, metric, k))];
        int[] most = [.. hall.Scenario.Uavs.Select(uav => Math.Min(uav.ServingAps, available.Length))];
        int[] least = [.. hall.Scenario.Uavs.Select((uav, k) => Math.Min(uav.Antennas.Count, most[k]))];
        var sets = options.Rule switch
        {
            AssociationRule.Capa or AssociationRule.CapaScore => new LoadLimitedAssignment(
                metric,
                ranked,
                least,
                most,
                options.LoadCap
            ).ByCoverage(),
            AssociationRule.Clsf or AssociationRule.ClsfScore => new LoadLimitedAssignment(
                metric,
                ranked,
                least,
                most,
                options.LoadCap
            ).ByStrength(),
            _ => [.. ranked.Select((order, k) => order[..most[k]])],
        };
        return options.MinGain > 0
            ?
            [
                .. sets.Select(
                    (set, k) =>
                        Saturate(set, least[k], Surrogate.MarginalGains(set.Select(l => scores[l][k])), options.MinGain)
                ),
            ]
            : sets;
    }

    /// <summary>The APs in falling metric; the lower index wins a tie.</summary>
    public static int[] Rank(int[] aps, double[][] metric, int uav)
    {
        int[] order = [.. aps];
        Array.Sort(order, (a, b) => metric[b][uav].CompareTo(metric[a][uav]) is var sign and not 0 ? sign : a - b);
        return order;
    }

    private static double[][] Metric(HallState hall, double[][] scores, AssociationRule rule, SolverBudget effort)
    {
        var streams = hall.Streams;
        var scenario = hall.Scenario;
        var links = rule is AssociationRule.Nearest or AssociationRule.Projection
            ? HallChannel.At(scenario.WithoutShadowing(), hall.Time).Links
            : [];
        var digital =
            rule is AssociationRule.DigitalSinr
                ? effort.Map(scores.Length, l => hall.Aps[l].Available ? DigitalSinr.At(hall, l) : [])
                : [];
        double Of(int l, int k) =>
            rule switch
            {
                AssociationRule.Lsf or AssociationRule.Capa or AssociationRule.Clsf => Enumerable
                    .Range(streams.First[k], streams.First[k + 1] - streams.First[k])
                    .Average(s => hall.Aps[l].Arrivals[s].Amplitude.Power()),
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
                (row, l) => hall.Aps[l].Available ? [.. row.Select((_, k) => Of(l, k))] : new double[row.Length]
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

    private static int[] Saturate(int[] set, int least, double[] gains, double minGain) =>
        set[..(least + gains.Skip(least).TakeWhile(gain => gain >= minGain).Count())];

    private static int[][] Checked(HallState hall, IReadOnlyList<IReadOnlyList<int>> sets)
    {
        if (sets.Count != hall.Streams.UavCount)
        {
            throw new InputException(
                Invariant($"The custom rule gave {sets.Count} serving sets; it must ")
                    + Invariant($"give one for each of the {hall.Streams.UavCount} UAVs.")
            );
        }

        var available = hall.AvailableAps;
        return
        [
            .. sets.Select(
                (set, k) =>
                    set.Count > 0 && set.Intersect(available).Count() == set.Count
                        ? set.ToArray()
                        : throw new InputException(
                            Invariant($"The custom rule gave uav[{k}] the APs [{string.Join(", ", set)}]; ")
                                + "it must give one or more distinct, available APs."
                        )
            ),
        ];
    }
}
