using Hil.Association.Probing;
using Hil.Association.Rates;
using Hil.Association.Rules;
using Hil.Core.Channels;
using Hil.Core.Randomness;
using Hil.Core.Scenarios;
using static System.FormattableString;

namespace Hil.Association.Studies;

/// <summary>One study for each of the paper's eleven result figures.</summary>
internal static class PaperStudies
{
    private static readonly StudyAxis Uavs = new("uavs", "UAVs, K");
    private static readonly StudyAxis ServingAps = new("serving_aps", "Serving APs, J");
    private static readonly StudyAxis Efficiency = new(
        "energy_efficiency",
        "Energy efficiency (bit/s/Hz/W)",
        Logarithmic: true
    );
    private static readonly StudyAxis Share = new("share", "Cumulative share");
    private static readonly double[] SpreadMetres = [0.5, 1, 2, 3, 4, 5, 6];
    private static readonly double[] ShadowingDb = [0, 2, 4, 8];
    private static readonly double[] RadiusMetres = [3, 6, 9, 12];

    public static IReadOnlyList<Study> All { get; } =
    [
        new(
            "min-rate",
            "Minimum rate against the number of UAVs",
            Uavs,
            [StudyAxis.MinRate with { Logarithmic = true }],
            draw => AgainstUavs(draw, metrics => metrics.MinRate)
        ),
        new(
            "mean-rate",
            "Mean rate against the number of UAVs",
            Uavs,
            [StudyAxis.MeanRate with { Logarithmic = true }],
            draw => AgainstUavs(draw, metrics => metrics.MeanRate)
        ),
        new("energy", "Energy efficiency against the number of UAVs", Uavs, [Efficiency], draw =>
            AgainstUavs(draw, metrics => metrics.EnergyEfficiency)
        ),
        new(
            "fairness",
            "Fairness against the size of the serving set",
            ServingAps,
            [new("jain", "Jain's index")],
            Fairness
        ),
        new(
            "rate-cdf",
            "Distribution of the UAVs' rates",
            new("rate", "Rate (bit/s/Hz)", Logarithmic: true),
            [Share],
            RateDistribution
        )
        {
            Shape = StudyShape.Distribution,
        },
        new(
            "reversal",
            "How often the farther AP has the higher score",
            Uavs,
            [new("reversal_probability", "Share of AP pairs reversed")],
            Reversal
        ),
        new(
            "height",
            "One link's score against the AP's height",
            new("height_m", "Height above the UAV, z (m)"),
            [new("normalised_score", "Score over its maximum")],
            Height
        )
        {
            Shape = StudyShape.Curves,
        },
        new(
            "saturation",
            "What each further AP adds, under the probe",
            ServingAps,
            [new("marginal_gain", "Marginal gain (bit/s/Hz)")],
            Saturation
        ),
        new(
            "overlap-cdf",
            "Distribution of the selected links' overlap",
            new("overlap", "Overlap ratio", Logarithmic: true),
            [Share],
            OverlapDistribution
        )
        {
            Shape = StudyShape.Distribution,
        },
        new(
            "runtime",
            "Rate against run time in a small system",
            Uavs,
            [StudyAxis.MeanRate, new("seconds", "Run time (s)", Logarithmic: true)],
            Runtime
        )
        {
            Shape = StudyShape.Scatter,
        },
        new(
            "spread",
            "Overlap against the spread of the clusters",
            new("spread_m", "Cluster half-width (m)"),
            [new("overlap", "Mean overlap ratio", Logarithmic: true)],
            Spread
        ),
    ];

    private static IEnumerable<StudySample> AgainstUavs(StudyDraw draw, Func<RateMetrics, double> figure) =>
        from count in draw.Scenario.UavCounts()
        from method in draw.RulesAndJoint
        select new StudySample(method.Name, count, figure(draw.Metrics(draw.WithUavs(count), method.Options)));

    private static IEnumerable<StudySample> Fairness(StudyDraw draw) =>
        from count in draw.Scenario.ServingCounts()
        let hall = new HallState(draw.Scenario.WithServingAps(count), TimeSpan.Zero, draw.Hall.Aps)
        from method in draw.RulesAndJoint
        select new StudySample(method.Name, count, draw.Metrics(hall, method.Options).Jain);

    private static IEnumerable<StudySample> RateDistribution(StudyDraw draw) =>
        draw.RulesAndJoint.SelectMany(method =>
            Distribution(method.Name, draw.Decide(draw.Hall, method.Options).Rates, -4, 2, 40)
        );

    private static IEnumerable<StudySample> OverlapDistribution(StudyDraw draw) =>
        draw.Rules.SelectMany(rule => Distribution(rule.Name, Overlaps(draw, draw.Hall, rule.Options), -3, 6, 20));

    private static IEnumerable<StudySample> Spread(StudyDraw draw) =>
        from metres in SpreadMetres
        let hall = draw.Probed(HallState.FromModel(draw.Scenario.WithSpread(metres)))
        from rule in draw.Rules
        select new StudySample(rule.Name, metres, Overlaps(draw, hall, rule.Options).Average());

    private static IEnumerable<StudySample> Reversal(StudyDraw draw) =>
        from deviation in ShadowingDb
        from count in draw.Scenario.UavCounts()
        select new StudySample(
            Invariant($"shadowing {deviation} dB"),
            count,
            ReversedShare(draw, draw.Scenario.WithUavs(count).WithShadowing(deviation))
        );

    // Each draw takes another bearing, because the probe's gain is not quite round.
    private static IEnumerable<StudySample> Height(StudyDraw draw)
    {
        var (sin, cos) = Math.SinCos(draw.Random("bearing").NextUniform(0, 2 * Math.PI));
        var response = draw.Hall.Aps[0].Response;
        var probes = ProbePatterns.Design(response, draw.Options.Probe).Select(response.Weights).ToArray();
        double Score(double radius, double height)
        {
            var link = HallState.FromModel(draw.Scenario.SingleLink(new Vector3D(radius * cos, radius * sin, -height)));
            return ProbeScores.Mean(
                link.Streams,
                Array.ConvertAll(probes, new ApModel(link.Aps[0], link.Streams).Sound)
            )[0];
        }

        return from radius in RadiusMetres
               let scores = Enumerable.Range(1, 64).Select(i => (Height: i / 4.0, Score: Score(radius, i / 4.0))).ToArray()
               let most = scores.Max(point => point.Score)
               from point in scores
               select new StudySample(Invariant($"r = {radius} m"), point.Height, most > 0 ? point.Score / most : 0);
    }

    private static IEnumerable<StudySample> Saturation(StudyDraw draw)
    {
        var hall = draw.Hall;
        var scores = StudyDraw.Scores(draw.Hall);
        int[][] ranked =
        [
            .. Enumerable.Range(0, hall.Streams.UavCount).Select(k => ServingSets.Rank(hall.AvailableAps, scores, k)),
        ];
        double[][] gains = [.. ranked.Select((aps, k) => Surrogate.MarginalGains(aps.Select(l => scores[l][k])))];
        double Exact(int count) =>
            UplinkRates
                .Of(
                    hall.Streams,
                    Array.ConvertAll(ranked, aps => aps[..count]),
                    [.. hall.Aps.Select(ap => ap.Probes[0])]
                )
                .Average();
        return Enumerable
            .Range(1, Math.Min(hall.Aps.Count, 16))
            .SelectMany(count =>
                new StudySample[]
                {
                    new("the paper's surrogate", count, gains.Average(uav => uav[count - 1])),
                    new("exact rate", count, Exact(count) - Exact(count - 1)),
                }
            );
    }

    private static IEnumerable<StudySample> Runtime(StudyDraw draw)
    {
        var small = draw.Scenario.SmallSystem();
        var paper = draw.PaperOptions with { Rule = AssociationRule.Score };
        var clock = draw.Options.Clock;
        (string, AssociationOptions)[] methods =
        [
            ("Top-J", paper with { Refine = Refinement.None }),
            ("one-swap", paper with { Refine = Refinement.Swap }),
            ("exhaustive", paper with { Refine = Refinement.Exhaustive }),
            ("joint, fairness 0", draw.JointOptions with { Rule = AssociationRule.Score, Fairness = 0 }),
        ];
        foreach (var (name, options) in methods)
        {
            // The first run may include compiling the code.
            var rates = Associator.Decide(HallState.FromModel(small), options, draw.CancellationToken).Rates;
            var start = clock.GetTimestamp();
            Associator.Decide(HallState.FromModel(small), options, draw.CancellationToken);
            yield return new StudySample(name, small.Uavs.Count, clock.GetElapsedTime(start).TotalSeconds, Measure: 1);
            yield return new StudySample(name, small.Uavs.Count, rates.Average());
        }
    }

    // The grid does not depend on the data, so that shards can be merged.
    private static IEnumerable<StudySample> Distribution(
        string series,
        IReadOnlyList<double> values,
        int firstDecade,
        int lastDecade,
        int perDecade
    ) =>
        from i in Enumerable.Range(firstDecade * perDecade, ((lastDecade - firstDecade) * perDecade) + 1)
        let x = Math.Pow(10, (double)i / perDecade)
        select new StudySample(series, x, (double)values.Count(value => value <= x) / values.Count);

    /// <summary>For each selected link: the other UAVs' power over its own, under the probe.</summary>
    private static double[] Overlaps(StudyDraw draw, HallState hall, AssociationOptions options)
    {
        double[][] powers =
        [
            .. hall.Aps.Select(ap =>
                ap.Probes.Select(probe => ProbeScores.Powers(hall.Streams, probe))
                    .Aggregate((a, b) => [.. a.Zip(b, (x, y) => x + y)])
            ),
        ];
        return
        [
            .. draw.Serving(hall, options)
                .SelectMany(
                    (set, k) => set.Select(l => (powers[l].Sum() - powers[l][k]) / Math.Max(powers[l][k], 1e-100))
                ),
        ];
    }

    private static double ReversedShare(StudyDraw draw, Scenario scenario)
    {
        var links = HallChannel.At(scenario, TimeSpan.Zero).Links;
        var scores = StudyDraw.Scores(draw.Probed(HallState.FromModel(scenario)));
        var pairs =
            from k in Enumerable.Range(0, scenario.Uavs.Count)
            from near in Enumerable.Range(0, links.Length)
            from far in Enumerable.Range(0, links.Length)
            where links[near][k].Metres < links[far][k].Metres
            select scores[near][k] < scores[far][k] ? 1.0 : 0;
        return pairs.DefaultIfEmpty().Average();
    }
}
