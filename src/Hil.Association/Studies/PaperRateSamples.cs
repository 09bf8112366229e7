using Hil.Association.Rates;
using Hil.Association.Rules;

namespace Hil.Association.Studies;

/// <summary>Computes the samples of the paper's figures on rates, fairness and run time, for one draw.</summary>
internal static class PaperRateSamples
{
    /// <summary>One figure of merit of every method, against the number of UAVs.</summary>
    public static IEnumerable<StudySample> AgainstUavs(StudyDraw draw, Func<RateMetrics, double> figure) =>
        from count in draw.Scenario.UavCounts()
        from method in draw.RulesAndJoint
        select new StudySample(method.Name, count, figure(draw.Metrics(draw.WithUavs(count), method.Options)));

    /// <summary>Jain's index of every method, against the size of the serving set.</summary>
    public static IEnumerable<StudySample> Fairness(StudyDraw draw) =>
        from count in draw.Scenario.ServingCounts()
        let hall = new HallState(draw.Scenario.WithServingAps(count), TimeSpan.Zero, draw.Hall.Aps)
        from method in draw.RulesAndJoint
        select new StudySample(method.Name, count, draw.Metrics(hall, method.Options).Jain);

    public static IEnumerable<StudySample> RateDistribution(StudyDraw draw) =>
        draw.RulesAndJoint.SelectMany(method =>
            CumulativeDistribution.Samples(
                method.Name,
                draw.Decide(draw.Hall, method.Options).Rates,
                firstDecade: -4,
                lastDecade: 2,
                perDecade: 40
            )
        );

    /// <summary>The mean rate and the solving time of four methods, on the paper's small system.</summary>
    public static IEnumerable<StudySample> Runtime(StudyDraw draw)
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
}
