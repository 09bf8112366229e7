using Hil.Core.Kernels;
using Hil.Core.Randomness;

namespace Hil.Calibration.Optimising;

/// <summary>Looks for the strongest reading at one port.</summary>
internal sealed class RaiseGoal(PortEstimator port, Random random) : IGoalSearch
{
    private const int PhasesToRecommend = 64;
    private const int PhasesToExplore = 12;

    // The best patterns of likely models are too much alike to learn from, so drawn models are spread more widely.
    private const double Spread = 1.5;

    // Up to this share of the batches the sum takes any phase, since coupling may favour one that the model does not.
    private const double RandomPhaseProgress = 0.4;

    public double Merit(PatternReadings entry) => port.Estimate(entry).Magnitude;

    public byte[] Recommend(PatternReadings best)
    {
        var strongest = PhaseSearch.Strongest(port.Model, PhasesToRecommend, 0);
        var likelyMiss = Math.Sqrt(port.Scale.Misfit * port.Model.Distance(strongest, best.Pattern));
        return port.Model.Predict(strongest).Magnitude - likelyMiss > Merit(best) ? strongest : best.Pattern;
    }

    public byte[] Explore(PatternReadings best, double progress)
    {
        var model = port.Fit.Draw(random, Spread);
        var phase = random.NextUniform(0, Math.Tau);

        return progress < RandomPhaseProgress
            ? PhaseSearch.Along(model, ComplexMath.Phasor(phase))
            : PhaseSearch.Strongest(model, PhasesToExplore, phase);
    }
}
