using Hil.Core.Input;
using static System.FormattableString;

namespace Hil.Association.Joint;

/// <summary>
/// Optimises every element and the serving sets together on the exact rates. It runs one or more passes from different
/// starts, and keeps the best.
/// </summary>
internal static class JointDesign
{
    private const int MaxServingAps = 128;

    /// <summary>Chosen by judgement, as is <see cref="SizeBudget"/>.</summary>
    private const int MaxPasses = 6;

    /// <summary>
    /// The size, in elements and waves summed over the APs, that the passes may have together. The paper's hall has
    /// 5,632.
    /// </summary>
    private const int SizeBudget = 6000;

    /// <summary>Never worse in utility than <paramref name="start"/>, or than the last interval's solution.</summary>
    public static CandidateSolution Improve(
        HallState hall,
        ApModel?[] models,
        double[][] scores,
        CandidateSolution start,
        AssociationOptions options,
        SolverBudget budget
    )
    {
        var available = hall.AvailableAps;
        int FinalSize(int[] set, int k)
        {
            // Under a minimum gain, the rule has cut the set short on purpose.
            var wanted = Math.Min(hall.Scenario.Uavs[k].ServingAps, available.Length);
            return options.MinGain > 0 ? set.Length : Math.Max(set.Length, wanted);
        }

        int[] setSizes = [.. start.Serving.Select(FinalSize)];
        if (setSizes.Max() > MaxServingAps)
        {
            throw new InputException(
                Invariant($"A UAV has {setSizes.Max()} serving APs; joint design allows at most {MaxServingAps}.")
            );
        }

        var passCount = PassCount(hall);
        (CandidateSolution Solution, double Utility) RunPass(int passIndex)
        {
            if (budget.IsExpired)
            {
                return (start, double.NegativeInfinity);
            }

            var passBudget = passCount > 1 ? budget.OnOneThread() : budget;
            return JointDesignPass.Run(hall, models, scores, start, setSizes, passIndex, options, passBudget);
        }

        return budget.Map(passCount, RunPass).MaxBy(result => result.Utility).Solution;
    }

    /// <summary>
    /// In a small hall the result depends on which few APs go to which UAV, and a second pass is cheap. In a large one
    /// that luck averages out.
    /// </summary>
    private static int PassCount(HallState hall)
    {
        if (hall.Previous is not null)
        {
            return 1;
        }

        long SizeOf(ApState ap) => (long)ap.Response.Surface.ElementCount + (hall.Streams.StreamCount * ap.MomentCount);
        var size = hall.AvailableAps.Sum(l => SizeOf(hall.Aps[l]));
        return (int)Math.Clamp(SizeBudget / size, 1, MaxPasses);
    }
}
