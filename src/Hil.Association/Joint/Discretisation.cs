using Hil.Core.Randomness;

namespace Hil.Association.Joint;

/// <summary>
/// The second half of joint design: finds drives on the hardware's levels that give the relaxed outputs, and then
/// improves them one AP at a time on the exact utility. The constants were chosen by judgement.
/// </summary>
internal sealed class Discretisation(JointProblem problem)
{
    /// <summary>The moves of the tabu search when drives are first rounded, and in each later improvement.</summary>
    private const int RoundingMoves = 1200;
    private const int ImprovementMoves = 400;

    private const int MaxSweeps = 8;

    /// <summary>The sweeps over the APs end with one that gains less utility than this.</summary>
    private const double MinGainPerSweep = 3e-3;

    /// <summary>By AP of the hall, and then element.</summary>
    private readonly double[][] _drives =
    [
        .. problem.Hall.Aps.Select(ap => new double[ap.Response.Surface.ElementCount]),
    ];

    /// <summary>Starts from the relaxed solution that the problem holds.</summary>
    public CandidateSolution Solve()
    {
        var aps = problem.Aps;
        var searches = problem.Budget.Map(aps.Length, i => Round(aps[i]));
        problem.UpdateServingSets(spareAps: 0, exchange: true);

        var utility = problem.Utility.Evaluate();
        var utilityBefore = double.NegativeInfinity;
        for (var sweep = 0; sweep < MaxSweeps && utility > utilityBefore + MinGainPerSweep; sweep++)
        {
            utilityBefore = utility;
            for (var i = 0; i < aps.Length && !problem.Budget.IsExpired; i++)
            {
                if (searches[i] is { } search)
                {
                    utility = Improve(aps[i], search, utility);
                }
            }
        }

        return new CandidateSolution(problem.Utility.Serving, _drives);
    }

    /// <summary>Sets one AP's drives. Returns its level search, or null if it is continuous or hears nothing.</summary>
    private LevelSearch? Round(ReducedOrderAp ap)
    {
        var target = ap.Output.Modes();
        LevelSearch? search = null;
        if (target.Length > 0)
        {
            _drives[ap.Index] = DriveFit.Drives(ap, target, problem.Budget);
            if (ap.State.Response.Surface.Levels is { } levelCount)
            {
                search = new LevelSearch(ap, levelCount, SeededRandom.Create(0, "level search", ap.Index));
                _drives[ap.Index] = search.Nearest(_drives[ap.Index], target, RoundingMoves);
            }
        }

        ap.PublishExact(problem.Utility.Signals, _drives[ap.Index]);
        return search;
    }

    /// <summary>
    /// One minorise-maximise step for one AP; returns the new utility. For a small change d of the modes, the utility
    /// rises by at least g . d - c |d|^2, with g the gradient and c the noise sensitivity. That peaks at d = g / 2c.
    /// </summary>
    private double Improve(ReducedOrderAp ap, LevelSearch search, double utilityBefore)
    {
        var utility = problem.Utility;
        ap.Output.Differentiate(utility);
        var target = ap.Output.Modes();
        FloatSpans.MultiplyAdd(ap.Output.ModeGradient, (float)(0.5 / ap.Output.NoiseSensitivity), target, target);
        var trial = search.Nearest(_drives[ap.Index], target, ImprovementMoves);
        ap.PublishExact(utility.Signals, trial);
        var reached = utility.Evaluate(ap.Index);
        if (reached >= utilityBefore)
        {
            _drives[ap.Index] = trial;
            return reached;
        }

        ap.PublishExact(utility.Signals, _drives[ap.Index]);
        return utility.Evaluate(ap.Index);
    }
}
