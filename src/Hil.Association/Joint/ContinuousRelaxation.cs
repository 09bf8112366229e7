using Hil.Association.Rules;
using Hil.Core.Randomness;

namespace Hil.Association.Joint;

/// <summary>
/// The first half of joint design: optimises unquantised amplitudes by a penalty method with continuation. From step to
/// step, amplitudes outside 0 to 1 cost more and the serving sets shrink. The constants were chosen by judgement.
/// </summary>
internal sealed class ContinuousRelaxation(JointProblem problem, List<ContinuationStep> schedule, int passIndex)
{
    /// <summary>
    /// The share of the time to a deadline that the relaxation may take. Steps are skipped to keep to it.
    /// </summary>
    private const double DeadlineShare = 0.75;

    /// <summary>How often coupling that follows the pattern is linearised again.</summary>
    private const int StepsPerLinearisation = 3;

    /// <summary>
    /// Half-widths of the uniform noise on the starting amplitudes. A little breaks the symmetries that the gradient
    /// would keep, and much makes a later pass independent of the first.
    /// </summary>
    private const double WarmStartJitter = 0.01;
    private const double FirstPassJitter = 0.1;
    private const double LaterPassJitter = 2;

    private const double IdleStartAmplitude = 0.5;

    /// <summary>Leaves the optimised amplitudes and serving sets in the problem.</summary>
    public void Solve(CandidateSolution start, double[][] scores)
    {
        var aps = problem.Aps;
        var budget = problem.Budget;
        problem.Utility.Serving = WithSpareAps(start.Serving, scores);
        budget.For(aps.Length, i => LoadStart(aps[i], start.Drives[aps[i].Index]));

        var ascent = new LbfgsAscent(aps, problem.Utility, budget, problem.IterationBudget);
        var elapsedAtStart = budget.ElapsedShare;
        for (var index = 0; index < schedule.Count && budget.ElapsedShare < DeadlineShare; index++)
        {
            index = Math.Max(index, StepDueByDeadline(elapsedAtStart));
            var step = schedule[index];
            problem.Utility.Fairness = step.Fairness;
            if (!step.OnlyRaisesFairness)
            {
                var relinearise = index > 0 && index % StepsPerLinearisation == 0;
                budget.For(aps.Length, i => Prepare(aps[i], step, relinearise));
                problem.UpdateServingSets(step.SpareAps, step.ExchangesAps);
            }

            ascent.Run(step);
        }
    }

    /// <summary>The sets, each filled up with the APs of the next highest scores.</summary>
    private int[][] WithSpareAps(int[][] serving, double[][] scores)
    {
        var available = problem.Hall.AvailableAps;
        int[] Enlarged(int[] set, int k)
        {
            var size = problem.SetSizes[k] + schedule[0].SpareAps;
            return [.. set.Union(ServingSets.Rank(available, scores, k)).Take(size)];
        }

        return [.. serving.Select(Enlarged)];
    }

    /// <summary>The step that should have been reached by now, for the penalty to be at its end in time.</summary>
    private int StepDueByDeadline(double elapsedAtStart)
    {
        var penaltySteps = schedule.Count(step => !step.OnlyRaisesFairness);
        var timeUsed = (problem.Budget.ElapsedShare - elapsedAtStart) / (DeadlineShare - elapsedAtStart);
        return Math.Min((int)(timeUsed * penaltySteps), penaltySteps - 1);
    }

    private void LoadStart(ReducedOrderAp ap, double[] drives)
    {
        var random = SeededRandom.Create(passIndex, "joint start", ap.Index);
        var isIdle = drives.All(drive => drive == 0);
        var coldStartJitter = passIndex == 0 ? FirstPassJitter : LaterPassJitter;
        var jitter = problem.Hall.Previous is null ? coldStartJitter : WarmStartJitter;
        for (var n = 0; n < drives.Length; n++)
        {
            var amplitude = isIdle ? IdleStartAmplitude : ap.Levels.Amplitude(n, drives[n]).Real;
            ap.Amplitudes.Values[n] = (float)(amplitude + random.NextUniform(-jitter, jitter));
        }

        ap.Linearise();
        ap.PublishRelaxed(problem.Utility.Signals);
    }

    private void Prepare(ReducedOrderAp ap, ContinuationStep step, bool relinearise)
    {
        ap.Amplitudes.Penalty = step.Penalty(ap.Noise.Typical);
        ap.Amplitudes.ScaleToLeastNoise(ap.Noise.Receiver + ap.Noise.DriveError);
        if (relinearise && ap.HasPatternDependentCoupling)
        {
            ap.Linearise();
        }

        ap.PublishRelaxed(problem.Utility.Signals);
    }
}
