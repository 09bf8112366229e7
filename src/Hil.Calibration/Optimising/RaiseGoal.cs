using Hil.Calibration.Measurements;
using Hil.Core.Kernels;
using Hil.Core.Randomness;

namespace Hil.Calibration.Optimising;

/// <summary>Looks for the strongest reading at one port.</summary>
internal sealed class RaiseGoal(PortEstimator port, Random random) : IGoalSearch
{
    private const int PhasesToRecommend = 64;
    private const int PhasesToExplore = 12;
    private const int ModelsToJudgeOn = 32;

    // Up to this share of the batches the sum takes any phase, since coupling may favour one that the model does not.
    private const double RandomPhaseProgress = 0.4;

    public double Progress { get; set; }

    public double Merit(PatternReadings entry) => port.Estimate(entry).Magnitude;

    public byte[] Recommend(PatternReadings best)
    {
        var strongest = PortPhaseSearch.Strongest(port.Model, PhasesToRecommend, 0);
        var likelyMiss = Math.Sqrt(port.Scale.Misfit * port.Model.Distance(strongest, best.Pattern));
        return port.Model.Predict(strongest).Magnitude - likelyMiss > Merit(best) ? strongest : best.Pattern;
    }

    /// <summary>
    /// How far a pattern falls short of the best one, on average over the models that the readings allow.
    /// </summary>
    public double LikelyLossDb(byte[] pattern)
    {
        var models = Enumerable.Range(0, ModelsToJudgeOn).Select(_ => port.Fit.SampleModel(random)).ToArray();
        var best = models.Average(model => model.Predict(PortPhaseSearch.Strongest(model, PhasesToExplore, 0)).Power());
        return Decibels.OfPower(best) - Decibels.OfPower(models.Average(model => model.Predict(pattern).Power()));
    }

    public byte[] Explore(PatternReadings best)
    {
        var model = port.Fit.SampleModel(random);
        var phase = random.NextUniform(0, Math.Tau);

        return Progress < RandomPhaseProgress
            ? PortPhaseSearch.Along(model, ComplexMath.Phasor(phase))
            : PortPhaseSearch.Strongest(model, PhasesToExplore, phase);
    }
}
