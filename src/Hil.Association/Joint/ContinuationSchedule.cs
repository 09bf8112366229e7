namespace Hil.Association.Joint;

/// <summary>
/// Lists the steps of joint design's relaxation for a hall. The sizes of the schedules were tuned on the paper's hall,
/// and the other constants chosen by judgement.
/// </summary>
internal static class ContinuationSchedule
{
    /// <summary>
    /// Beyond this alpha only the weakest UAVs have a gradient, too few to find a solution from nothing. A higher one
    /// is reached afterwards, by doubling.
    /// </summary>
    private const double MaxInitialFairness = 4;

    /// <summary>How many times longer than the shortest ordinary step one that raises the fairness is.</summary>
    private const int FairnessIterationFactor = 3;

    /// <summary>The pairs of an AP and a stream from which a hall counts as large.</summary>
    private const int LargeHallPairs = 30_000;

    /// <summary>The spare APs at the start, for each pass in turn.</summary>
    private static readonly int[] SpareApsByPass = [8, 1, 0];

    public static List<ContinuationStep> For(HallState hall, double fairness, int passIndex)
    {
        var size = SizeFor(hall, passIndex);
        var initialFairness = Math.Min(fairness, MaxInitialFairness);
        var steps = new List<ContinuationStep>();
        for (var i = 0; i < size.Steps; i++)
        {
            var progress = i / (size.Steps - 1.0);
            var remaining = Math.Max(0, 1 - (progress / ContinuationStep.FinalSizeProgress));
            var spareAps = (int)Math.Round(size.SpareAps * remaining * remaining);
            steps.Add(
                new ContinuationStep(progress, spareAps, initialFairness, size.MinIterations, size.MaxIterations)
            );
        }

        var iterations = FairnessIterationFactor * size.MinIterations;
        while (steps[^1].Fairness < fairness)
        {
            var raised = Math.Min(fairness, 2 * steps[^1].Fairness);
            steps.Add(
                new ContinuationStep(Progress: 1, SpareAps: 0, raised, iterations, iterations, OnlyRaisesFairness: true)
            );
        }

        return steps;
    }

    private static ScheduleSize SizeFor(HallState hall, int passIndex)
    {
        if (hall.Previous is not null)
        {
            return new(Steps: 10, SpareAps: 3, MinIterations: 7, MaxIterations: 14);
        }

        // Some AP of a large hall is always still gaining, so every step would run to its limit.
        var aps = Array.ConvertAll(hall.AvailableAps, l => hall.Aps[l]);
        var isLarge = (long)aps.Length * hall.Streams.StreamCount >= LargeHallPairs;
        var hasEchoes = aps.Any(ap => ap.HasEchoes);
        var fades = hasEchoes && aps[0].MomentCount > 1;
        if (isLarge || fades)
        {
            return new(Steps: 12, SpareAps: 3, MinIterations: 10, MaxIterations: 14);
        }

        // With echoes the sets take longer to settle, and more steps pay better than longer ones.
        var spareAps = SpareApsByPass[passIndex % SpareApsByPass.Length];
        if (hasEchoes)
        {
            return new(Steps: 24, spareAps, MinIterations: 10, MaxIterations: 25);
        }

        return new(Steps: passIndex == 0 ? 16 : 10, spareAps, MinIterations: 10, MaxIterations: 45);
    }

    private readonly record struct ScheduleSize(int Steps, int SpareAps, int MinIterations, int MaxIterations);
}
