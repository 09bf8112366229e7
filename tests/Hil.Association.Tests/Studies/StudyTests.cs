using Hil.Association.Studies;

namespace Hil.Association.Tests.Studies;

public sealed class StudyTests
{
    [Fact]
    public void An_estimate_is_the_mean_with_Students_interval()
    {
        var study = StudyRunner.Named("fairness")[0];

        var point = Assert.Single(
            StudyPoint.Of(
                study,
                new[] { 1.0, 2, 6 }.Select(
                    (value, draw) => new DrawResult(study.Name, draw, [new StudySample("a", 4, value)])
                )
            )
        );

        // t(0.975; 2) = 4.3027, and the deviation is sqrt(7).
        Assert.Equal((3, 3), (point.Mean, point.Draws));
        Assert.Equal(4.3027 * Math.Sqrt(7.0 / 3), point.HalfWidth.Value, 1e-3);
    }

    [Fact]
    public void The_score_selects_less_overlap_than_any_other_rule_and_shadowing_reverses_more_pairs()
    {
        var overlaps = Run("spread").Where(point => point.X == 1).OrderBy(point => point.Mean);
        var reversals = Run("reversal").Where(point => point.X == 24).Select(point => point.Mean).ToArray();

        Assert.Equal("score", overlaps.First().Series);
        Assert.Equal(reversals.Order(), reversals);
    }

    [Fact]
    public void The_best_height_is_a_little_above_r_over_root_alpha_because_the_probe_favours_broadside()
    {
        var best = Run("height").Where(point => point.Series == "r = 9 m").MaxBy(point => point.Mean).X;

        Assert.InRange(best / (9 / Math.Sqrt(2.2)), 1, 1.25);
    }

    private static StudyPoint[] Run(string name)
    {
        var studies = StudyRunner.Named(name);
        return StudyPoint.Of(
            studies[0],
            StudyRunner.Run(studies, ScenarioFile.Parse("", "test"), 4, (0, 1), (_, _) => { }, default)
        );
    }
}
