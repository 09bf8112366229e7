using Hil.Core.Input;
using static System.FormattableString;

namespace Hil.Association.Joint;

/// <summary>Optimises every element and the serving sets on the exact rates.</summary>
internal static class JointDesign
{
    private const int MaxServingAps = 128;
    private const int MaxAttempts = 6;

    /// <summary>
    /// The size, in elements and waves summed over the APs, that the attempts may have together. The paper's hall has
    /// 5,632.
    /// </summary>
    private const int SizeBudget = 6000;

    /// <summary>Never worse in utility than <paramref name="start"/>, or than the last interval's plan.</summary>
    public static CandidateSolution Improve(
        HallState hall,
        ApModel?[] models,
        double[][] scores,
        CandidateSolution start,
        AssociationOptions options,
        SolverBudget effort
    )
    {
        var available = hall.AvailableAps;
        int[] sizes =
        [
            .. start.Serving.Select(
                (set, k) =>
                    options.MinGain > 0
                        ? set.Length
                        : Math.Max(set.Length, Math.Min(hall.Scenario.Uavs[k].ServingAps, available.Length))
            ),
        ];
        if (sizes.Max() > MaxServingAps)
        {
            throw new InputException(
                Invariant($"A UAV has {sizes.Max()} serving APs; joint design allows at most {MaxServingAps}.")
            );
        }

        // In a small hall the result hangs on which few APs go to which UAV, and a second try is cheap. In a large one
        // that luck averages out.
        var size = available.Sum(l =>
            (long)hall.Aps[l].Response.Surface.ElementCount + (hall.Streams.StreamCount * hall.Aps[l].MomentCount)
        );
        var attempts = hall.Previous is null ? (int)Math.Clamp(SizeBudget / size, 1, MaxAttempts) : 1;
        var results = effort.Map(attempts, variant =>
            effort.IsExpired
                ? (Plan: start, Utility: double.NegativeInfinity)
                : new JointDesignPass(hall, models, sizes, variant, options, attempts > 1 ? effort.OnOneThread() : effort).Run(
                    start,
                    scores
                )
        );
        return results.MaxBy(result => result.Utility).Plan;
    }
}
