namespace Hil.Association.Joint;

/// <summary>
/// What the steps of one joint design pass share: a reduced-order model of each available AP, the utility of their
/// outputs, and the search over serving sets.
/// </summary>
internal sealed class JointProblem
{
    /// <summary>
    /// With fewer waves over all APs, an iteration is too short to be worth several threads. Chosen by judgement.
    /// </summary>
    private const int MinWavesForThreads = 4000;

    /// <param name="setSizes">The final size of each UAV's serving set.</param>
    /// <param name="spareAps">The most APs that a set will hold beyond its final size.</param>
    public JointProblem(
        HallState hall,
        ApModel?[] models,
        int[] setSizes,
        int spareAps,
        double hysteresisDb,
        SolverBudget budget
    )
    {
        var available = hall.AvailableAps;
        Hall = hall;
        SetSizes = setSizes;
        Budget = budget;
        ReducedOrderAp Reduce(int l) => new(hall.Aps[l], models[l]!.Levels, hall.Streams, l);
        Aps = budget.Map(available.Length, i => Reduce(available[i]));
        var waveCount = Aps.Sum(ap => (long)ap.Channel.WaveCount);
        IterationBudget = waveCount < MinWavesForThreads ? budget.OnOneThread() : budget;

        // An exchange adds one AP to a set before it drops another.
        var largestSet = Math.Min(available.Length, setSizes.Max() + spareAps + 1);
        Utility = new FairUtility(hall, Aps[0].State.MomentCount, largestSet, IterationBudget);
        SetSearch = new FixedPatternSetSearch(Utility, available, hall.Previous?.Serving, hysteresisDb);
    }

    public HallState Hall { get; }

    public int[] SetSizes { get; }

    public SolverBudget Budget { get; }

    /// <summary>The budget for the short pieces of work within an iteration.</summary>
    public SolverBudget IterationBudget { get; }

    /// <summary>The available APs. Each has its index in the hall.</summary>
    public ReducedOrderAp[] Aps { get; }

    public FairUtility Utility { get; }

    public FixedPatternSetSearch SetSearch { get; }

    /// <summary>Prunes each serving set to its final size plus the spare APs, and may then exchange members.</summary>
    public void UpdateServingSets(int spareAps, bool exchange)
    {
        var serving = Utility.Serving;
        Utility.Serving = Budget.Map(serving.Length, k =>
        {
            var set = SetSearch.Prune(k, serving[k], SetSizes[k] + spareAps);
            return exchange ? SetSearch.Exchange(k, set) : set;
        });
    }

    /// <summary>The utility of a solution on the whole model. The solution stays loaded afterwards.</summary>
    public double Evaluate(CandidateSolution solution)
    {
        Budget.For(Aps.Length, i => Aps[i].PublishExact(Utility.Signals, solution.Drives[Aps[i].Index]));
        Utility.Serving = solution.Serving;
        return Utility.Evaluate();
    }
}
