namespace Hil.Association.Joint;

/// <summary>
/// The settings of one step of joint design's relaxation. Early steps solve an easier problem, with larger serving sets
/// and a low penalty on amplitudes outside 0 to 1, so that the APs find which UAVs they suit before any is tied to one.
/// </summary>
/// <param name="Progress">From 0 to 1: how far the penalty has risen.</param>
/// <param name="SpareAps">How many APs each serving set holds beyond its final size.</param>
/// <param name="Fairness">Alpha of the utility.</param>
/// <param name="OnlyRaisesFairness">
/// The step only raises the fairness of a finished solution. It keeps the last preconditioner, in which every AP still
/// counts.
/// </param>
internal readonly record struct ContinuationStep(
    double Progress,
    int SpareAps,
    double Fairness,
    int MinIterations,
    int MaxIterations,
    bool OnlyRaisesFairness = false
)
{
    /// <summary>
    /// The progress at which the sets reach their final size. Chosen by judgement, as are the others.
    /// </summary>
    public const double FinalSizeProgress = 0.6;

    private const int MaxSpareApsForExchange = 2;
    private const double FirstPenaltyFactor = 10;
    private const double LastPenaltyFactor = 300;
    private const double ProgressExponent = 1.5;

    /// <summary>
    /// Whether APs are exchanged in and out of the sets. Large sets hold the useful APs already, and late patterns fit
    /// their sets too well for an exchange to pay.
    /// </summary>
    public bool ExchangesAps => SpareAps <= MaxSpareApsForExchange && Progress < FinalSizeProgress;

    /// <summary>
    /// The weight of the squared excess over 0 to 1, in the units of the noise. It starts as a mild preference, and
    /// rises geometrically to where clipping the excess adds much less than the noise there is.
    /// </summary>
    public double Penalty(double typicalNoise)
    {
        var first = FirstPenaltyFactor * typicalNoise;
        var last = LastPenaltyFactor * Math.Max(typicalNoise, Math.Sqrt(typicalNoise));
        return first * Math.Pow(last / first, Math.Pow(Progress, ProgressExponent));
    }
}
