namespace Hil.Association.Joint;

/// <summary>
/// One stage of the relaxation. Early stages solve an easier problem: larger serving sets and cheap excess.
/// That way the APs find which UAVs they suit before any is tied to one.
/// </summary>
/// <param name="Progress">From 0 to 1: how far the price of excess has risen.</param>
/// <param name="SpareAps">How many APs beyond J each set holds.</param>
/// <param name="Sharpens">
/// The stage only raises the fairness of a finished solution. It keeps the last curvature, in which every AP still
/// counts.
/// </param>
internal readonly record struct ContinuationStep(
    double Progress,
    int SpareAps,
    double Fairness,
    int FewestSteps,
    int MostSteps,
    bool Sharpens = false
)
{
    /// <summary>Beyond this, only the weakest UAVs have a gradient, too few to shape a solution from nothing.</summary>
    private const double ShapingFairness = 4;

    /// <summary>The share of the stages by whose end the sets have their final size.</summary>
    private const double Settled = 0.6;

    private const int LinksOfALargeHall = 30_000;

    private static readonly int[] SpareByVariant = [8, 1, 0];

    /// <summary>
    /// Large sets hold the useful APs already, and late patterns fit their sets too well for an exchange to pay.
    /// </summary>
    public bool Exchanges => SpareAps <= 2 && Progress < Settled;

    public static List<ContinuationStep> Schedule(HallState hall, double fairness, int variant)
    {
        var (count, spare, fewest, most) = Size(hall, variant);
        var stages = new List<ContinuationStep>();
        for (var i = 0; i < count; i++)
        {
            var progress = i / (count - 1.0);
            var unsettled = Math.Max(0, 1 - (progress / Settled));
            stages.Add(
                new ContinuationStep(
                    progress,
                    (int)Math.Round(spare * unsettled * unsettled),
                    Math.Min(fairness, ShapingFairness),
                    fewest,
                    most
                )
            );
        }

        while (stages[^1].Fairness < fairness)
        {
            stages.Add(
                new ContinuationStep(1, 0, Math.Min(fairness, 2 * stages[^1].Fairness), 3 * fewest, 3 * fewest, Sharpens: true)
            );
        }

        return stages;
    }

    /// <summary>
    /// The stages, the spare APs at first, and a stage's fewest and most steps. Tuned on the paper's hall.
    /// </summary>
    private static (int Count, int Spare, int Fewest, int Most) Size(HallState hall, int variant)
    {
        if (hall.Previous is not null)
        {
            return (10, 3, 7, 14);
        }

        // Some AP of a large hall is always gaining briskly, so its schedule is shorter, or time would outgrow it.
        var aps = Array.ConvertAll(hall.AvailableAps, l => hall.Aps[l]);
        var isLarge = (long)aps.Length * hall.Streams.StreamCount >= LinksOfALargeHall;
        var hasEchoes = aps.Any(ap => ap.HasEchoes);
        if (isLarge || (hasEchoes && aps[0].MomentCount > 1))
        {
            return (12, 3, 10, 14);
        }

        // With echoes the sets take longer to settle, and more stages pay better than longer ones.
        var spare = SpareByVariant[variant % SpareByVariant.Length];
        return hasEchoes ? (24, spare, 10, 25) : (variant == 0 ? 16 : 10, spare, 10, 45);
    }

    /// <summary>
    /// It starts as a mild preference, and ends where clipping the excess adds much less than the noise there is.
    /// </summary>
    public double Penalty(double typicalNoise)
    {
        var first = 10 * typicalNoise;
        var last = 300 * Math.Max(typicalNoise, Math.Sqrt(typicalNoise));
        return first * Math.Pow(last / first, Math.Pow(Progress, 1.5));
    }
}
