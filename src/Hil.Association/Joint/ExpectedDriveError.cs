using Hil.Association.Patterns;
using Hil.Core.Responses;

namespace Hil.Association.Joint;

/// <summary>
/// Predicts the power by which real drives will miss an AP's relaxed output, where one switched element has power 1.
/// The relaxation counts it as noise, and so digs no null that the hardware cannot keep.
/// </summary>
internal static class ExpectedDriveError
{
    /// <summary>
    /// What the level search leaves of the error of rounding, in squared level steps. Measured on the paper's hall.
    /// </summary>
    private const double RoundingFactor = 0.2;

    /// <summary>The same for the square of a level curve's distance from its chord.</summary>
    private const double BendFactor = 0.05;

    /// <summary>The same for coupling that follows the pattern.</summary>
    private const double CouplingError = 0.003;

    /// <summary>About the rank of the paper's hall, on which the factors above were measured.</summary>
    private const double ReferenceRank = 20;

    /// <summary>How the error grows beyond that rank. Chosen by judgement, as are the two sample sizes.</summary>
    private const double RankExponent = 1.5;

    private const int MaxSampledSteps = 64;
    private const int SampledElements = 8;

    /// <summary>The sum of the errors from rounding to levels, from bent level curves and from coupling.</summary>
    public static double Of(SurfaceResponse response, ElementLevels levels)
    {
        var surface = response.Surface;
        var stepCount = Math.Min(surface.WireLevels - 1, MaxSampledSteps);
        var sumOfSteps = 1e-30;
        var sumOfCubes = 0.0;
        var largestBend = 0.0;
        for (var n = 0; n < surface.ElementCount; n += 1 + (surface.ElementCount / SampledElements))
        {
            for (var i = 0; i < stepCount; i++)
            {
                var amplitude = levels.Amplitude(n, (double)i / stepCount);
                var step = (levels.Amplitude(n, (i + 1.0) / stepCount) - amplitude).Magnitude;
                sumOfSteps += step;
                sumOfCubes += step * step * step;
                largestBend = Math.Max(largestBend, Math.Abs(amplitude.Imaginary));
            }
        }

        var rounding = 0.0;
        if (surface.Levels is { } levelCount)
        {
            // An amplitude falls into a step in proportion to its length, so the mean squared step is the ratio of
            // sums.
            var sampledStepsPerLevel = stepCount / (levelCount - 1.0);
            rounding = RoundingFactor * sumOfCubes / sumOfSteps * Math.Pow(sampledStepsPerLevel, 2);
        }

        var coupling = response.Coupling?.Kind == CouplingKind.PatternDependent ? CouplingError : 0;
        return rounding + (BendFactor * largestBend * largestBend) + coupling;
    }

    /// <summary>The factor on the error for a channel of this rank: more modes are harder to match at once.</summary>
    public static double RankFactor(int rank) => Math.Max(1, Math.Pow(rank / ReferenceRank, RankExponent));
}
