using Hil.Association.Probing;
using Hil.Association.Rates;
using Hil.Association.Rules;
using Hil.Core.Channels;
using Hil.Core.Randomness;
using Hil.Core.Scenarios;
using static System.FormattableString;

namespace Hil.Association.Studies;

/// <summary>
/// Computes the samples of the paper's figures on probing scores and the overlap of UAVs, for one draw.
/// </summary>
internal static class PaperScoreSamples
{
    private const int HeightCount = 64;
    private const double HeightStepMetres = 0.25;
    private const int MaxSaturationAps = 16;

    private static readonly double[] SpreadMetres = [0.5, 1, 2, 3, 4, 5, 6];
    private static readonly double[] ShadowingDb = [0, 2, 4, 8];
    private static readonly double[] RadiusMetres = [3, 6, 9, 12];

    public static IEnumerable<StudySample> OverlapDistribution(StudyDraw draw) =>
        draw.Rules.SelectMany(rule =>
            CumulativeDistribution.Samples(
                rule.Name,
                Overlaps(draw, draw.Hall, rule.Options),
                firstDecade: -3,
                lastDecade: 6,
                perDecade: 20
            )
        );

    public static IEnumerable<StudySample> Spread(StudyDraw draw) =>
        from metres in SpreadMetres
        let hall = draw.Probed(HallState.FromModel(draw.Scenario.WithSpread(metres)))
        from rule in draw.Rules
        select new StudySample(rule.Name, metres, Overlaps(draw, hall, rule.Options).Average());

    public static IEnumerable<StudySample> Reversal(StudyDraw draw) =>
        from deviation in ShadowingDb
        from count in draw.Scenario.UavCounts()
        select new StudySample(
            Invariant($"shadowing {deviation} dB"),
            count,
            ReversedShare(draw, draw.Scenario.WithUavs(count).WithShadowing(deviation))
        );

    /// <summary>
    /// One link's score against the AP's height above the UAV, at several horizontal distances. Each draw takes another
    /// bearing, because the probe's gain is not quite round.
    /// </summary>
    public static IEnumerable<StudySample> Height(StudyDraw draw)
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

        var heights = Enumerable.Range(1, HeightCount).Select(i => i * HeightStepMetres).ToArray();
        return from radius in RadiusMetres
               let scores = Array.ConvertAll(heights, height => Score(radius, height))
               let peak = scores.Max()
               from i in Enumerable.Range(0, HeightCount)
               select new StudySample(Invariant($"r = {radius} m"), heights[i], peak > 0 ? scores[i] / peak : 0);
    }

    /// <summary>
    /// What each further AP adds to a UAV's rate under the probe: by the paper's surrogate, and exactly.
    /// </summary>
    public static IEnumerable<StudySample> Saturation(StudyDraw draw)
    {
        var hall = draw.Hall;
        var scores = StudyDraw.Scores(draw.Hall);
        int[][] ranked =
        [
            .. Enumerable.Range(0, hall.Streams.UavCount).Select(k => ServingSets.Rank(hall.AvailableAps, scores, k)),
        ];
        double[][] gains = [.. ranked.Select((aps, k) => Surrogate.MarginalGains(aps.Select(l => scores[l][k])))];
        double ExactMeanRate(int count)
        {
            var serving = Array.ConvertAll(ranked, aps => aps[..count]);
            return UplinkRates.Of(hall.Streams, serving, [.. hall.Aps.Select(ap => ap.Probes[0])]).Average();
        }
        return Enumerable
            .Range(1, Math.Min(hall.Aps.Count, MaxSaturationAps))
            .SelectMany(count =>
                new StudySample[]
                {
                    new("the paper's surrogate", count, gains.Average(uav => uav[count - 1])),
                    new("exact rate", count, ExactMeanRate(count) - ExactMeanRate(count - 1)),
                }
            );
    }

    /// <summary>For each selected link: the other UAVs' power over its own, under the probe.</summary>
    private static double[] Overlaps(StudyDraw draw, HallState hall, AssociationOptions options)
    {
        double[] PowersOverAllProbes(ApState ap)
        {
            var byProbe = ap.Probes.Select(probe => ProbeScores.Powers(hall.Streams, probe));
            return byProbe.Aggregate((sums, next) => [.. sums.Zip(next, (sum, power) => sum + power)]);
        }

        double[][] powers = [.. hall.Aps.Select(PowersOverAllProbes)];
        double Overlap(int l, int k) => (powers[l].Sum() - powers[l][k]) / Math.Max(powers[l][k], 1e-100);
        return [.. draw.Serving(hall, options).SelectMany((set, k) => set.Select(l => Overlap(l, k)))];
    }

    /// <summary>The share of the pairs of APs in which the one farther from a UAV has the higher score.</summary>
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
