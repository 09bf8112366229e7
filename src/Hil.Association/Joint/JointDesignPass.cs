namespace Hil.Association.Joint;

/// <summary>
/// One pass of joint design from one start: solve the continuous relaxation, put its result on the hardware's levels,
/// and keep the result only if it beats the start.
/// </summary>
internal static class JointDesignPass
{
    /// <summary>The best of the new solution, <paramref name="start"/> and the last interval's solution.</summary>
    /// <param name="setSizes">The final size of each UAV's serving set.</param>
    /// <param name="passIndex">Each index gives another random start and schedule.</param>
    public static (CandidateSolution Solution, double Utility) Run(
        HallState hall,
        ApModel?[] models,
        double[][] scores,
        CandidateSolution start,
        int[] setSizes,
        int passIndex,
        AssociationOptions options,
        SolverBudget budget
    )
    {
        var schedule = ContinuationSchedule.For(hall, options.Fairness, passIndex);
        var problem = new JointProblem(hall, models, setSizes, schedule[0].SpareAps, options.HysteresisDb, budget);
        var warmStart = WarmStart(hall, start, setSizes);

        new ContinuousRelaxation(problem, schedule, passIndex).Solve(warmStart ?? start, scores);
        problem.Utility.Fairness = options.Fairness;
        var designed = new Discretisation(problem).Solve();

        CandidateSolution?[] candidates = [designed, warmStart, start];
        var best = candidates.OfType<CandidateSolution>().MaxBy(problem.Evaluate)!;

        // Ranking needs the best solution to be the one that is loaded.
        var utility = problem.Evaluate(best);
        int[][] ranked = [.. best.Serving.Select((set, k) => problem.SetSearch.Rank(k, set))];
        return (best with { Serving = ranked }, utility);
    }

    /// <summary>
    /// The last interval's solution, with lost and idle APs filled in from <paramref name="start"/>; null in the first
    /// interval.
    /// </summary>
    private static CandidateSolution? WarmStart(HallState hall, CandidateSolution start, int[] setSizes)
    {
        if (hall.Previous is not { } previous)
        {
            return null;
        }

        int[] ServingOf(int[] startSet, int k)
        {
            var stillAvailable = previous.Serving[k].Where(l => hall.Aps[l].Available);
            return [.. stillAvailable.Union(startSet).Take(setSizes[k])];
        }

        double[] DrivesOf(double[] startDrives, int l)
        {
            var wasActive = previous.Drives[l].Any(drive => drive > 0);
            return wasActive ? [.. previous.Drives[l]] : startDrives;
        }

        return new CandidateSolution([.. start.Serving.Select(ServingOf)], [.. start.Drives.Select(DrivesOf)]);
    }
}
