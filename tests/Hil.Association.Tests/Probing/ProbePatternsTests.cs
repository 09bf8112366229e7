using Hil.Association.Probing;
using Hil.Core.Responses;
using Hil.Core.Surfaces;
using MathNet.Numerics.Statistics;

namespace Hil.Association.Tests.Probing;

public sealed class ProbePatternsTests
{
    [Fact]
    public void The_papers_probe_is_the_four_elements_nearest_the_feed()
    {
        var probe = Assert.Single(ProbePatterns.Design(Halls.Paper(levels: 2).Aps[0].Response, ProbeKind.Paper));

        Assert.Equal([119, 120, 135, 136], Enumerable.Range(0, 256).Where(n => probe[n] == 1));
    }

    [Theory]
    [Trait("Category", "Slow")]
    [InlineData(CouplingKind.Fixed)]
    [InlineData(CouplingKind.PatternDependent)]
    public void On_a_leaky_surface_a_designed_probe_is_flatter_than_the_papers_and_a_codebook_flatter_still(
        CouplingKind coupling
    )
    {
        var responses = Halls.Paper(levels: 2).Imperfect(coupling).Aps.Take(3).Select(ap => ap.Response).ToArray();

        double Ripple(ProbeKind kind) =>
            responses.Average(response => RippleDb(response, ProbePatterns.Design(response, kind)));

        Assert.InRange(Ripple(ProbeKind.Wide), 0, 0.7 * Ripple(ProbeKind.Paper));
        Assert.InRange(Ripple(ProbeKind.Codebook), 0, Ripple(ProbeKind.Wide));
    }

    /// <summary>
    /// The deviation of the mean power, less the element pattern, over directions that the design did not use.
    /// </summary>
    private static double RippleDb(SurfaceResponse response, IReadOnlyList<Pattern> patterns) =>
        Enumerable
            .Range(0, 100)
            .Select(i => Direction.FromDegrees(6.8 * Math.Sqrt(i), 137.5 * i))
            .Select(direction =>
                10
                * Math.Log10(
                    patterns.Average(pattern => Math.Pow(response.Predict(pattern, direction).Magnitude, 2))
                        / Math.Cos(direction.Theta.Radians)
                )
            )
            .StandardDeviation();
}
