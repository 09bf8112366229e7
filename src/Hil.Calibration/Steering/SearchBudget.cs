namespace Hil.Calibration.Steering;

/// <summary>
/// How a pattern search spends its budget of arithmetic. It depends on sizes alone, so a request always gives the same
/// pattern.
/// </summary>
/// <param name="Starts">Zero when the phase search is all that can be afforded.</param>
/// <param name="Weights">The <see cref="PatternCost"/>'s weight in each stage of a start.</param>
/// <param name="TabuSteps">The steps of tabu search in each stage.</param>
internal sealed record SearchBudget(int Starts, double[] Weights, int TabuSteps)
{
    /// <summary>
    /// Work is counted in products of complex numbers, of which a core does about two in a nanosecond.
    /// </summary>
    public const double WorkForDesign = 1e9;

    // The rest were chosen by judgement.
    private const double WorkForCodebook = 3 * WorkForDesign;
    private const double LeastWorkForRow = 3e6;

    private const double CeilingWorkFactor = 4;
    private const double WorkPerMove = 50;
    private const int UsualSweeps = 5;
    private const int MostStarts = 17;
    private const int UsualTabuSteps = 100;
    private const int MostTabuSteps = 400;

    // With more levels than this, a tabu search only makes tiny moves, and descent suffices.
    private const int MostTabuLevels = 32;

    // A weight that rises slowly lets the elements that matter least to the beam make the nulls.
    private static readonly double[] RisingWeights = [1, 3, 10, 30, 100, 300, 1000, 3000];
    private static readonly double[] BalancingWeights = [1, 10, 300];

    public static double WorkForRow(int rows) => Math.Clamp(WorkForCodebook / rows, LeastWorkForRow, WorkForDesign);

    public static SearchBudget For(SteeringModel model, BeamRequest request, int targets, double work)
    {
        var isExact = TrackedPattern.IsExactUnderLoading(model);
        var isApproximate = model.Loading is not null && (!isExact || model.Response.SupplyFactor is not null);
        var weights = request.IsConstrained ? RisingWeights : BalancingWeights;

        // One beam needs further stages only to renew an approximation.
        if (request.IsOneBeam && !isApproximate)
        {
            weights = [1];
        }

        var range = model.LevelsFor(request);
        double elements = model.Feeder.Length;
        var sweepWork = elements * range.Steps().Length / 2 * (WorkPerMove + targets);
        var changeWork = isExact ? elements * (elements + targets) : targets;
        var usesTabu = range.Count <= MostTabuLevels;

        // With few levels a descent soon ends. With many, every sweep moves every element a little.
        var descentWork = usesTabu
            ? UsualSweeps * sweepWork
            : LocalSearch.MostSweeps * (sweepWork + (elements * changeWork));
        var stageWork = descentWork + (2 * elements * changeWork);
        var tabuStepWork = sweepWork + changeWork;
        var budgetPerStage = work * (request.SidelobeCeilingDb is null ? 1 : CeilingWorkFactor) / weights.Length;
        if (request.IsOneBeam && model.Loading is not null && stageWork > budgetPerStage)
        {
            return new SearchBudget(0, [], 0);
        }

        var usualStageWork = stageWork + (usesTabu ? UsualTabuSteps * tabuStepWork : 0);
        var starts = (int)Math.Clamp(budgetPerStage / usualStageWork, 1, MostStarts);
        var steps = (int)Math.Clamp(((budgetPerStage / starts) - stageWork) / tabuStepWork, 0, MostTabuSteps);
        return new SearchBudget(starts, weights, usesTabu ? steps : 0);
    }
}
