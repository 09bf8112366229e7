using System.Numerics;
using Hil.Core.Kernels;

namespace Hil.Calibration.Optimising;

/// <summary>
/// Keeps one port's model up to date. The model has no coupling, so readings count for less the farther their pattern
/// is from the best one: near it, the coefficients then take up whatever the neighbours and the loading do there.
/// </summary>
internal sealed class PortEstimator(
    OptimiserSettings settings,
    LevelSet levels,
    ReadingLog log,
    int port,
    PortScale scale
)
{
    // The constants were chosen by judgement. This one bounds the weights when repeated readings are identical.
    private const double LeastNoiseShare = 1e-7;

    // Repeats of a weak reading show as little as 0.43 of the noise in their magnitudes, and a fit that
    // underestimates the noise explains it with elements that are not there.
    private const double MagnitudeNoiseAllowance = 2;

    // Magnitudes leave local minima, which are worst on small surfaces, where further starts cost the least.
    private const int RestartsTimesElements = 128;
    private const int MostRestarts = 4;

    private PortFit[] _fits = [];

    public PortScale Scale => scale;

    /// <summary>The fit under the prior that suits the readings best.</summary>
    public PortFit Fit { get; private set; } = null!;

    public PortModel Model => Fit.Model;

    public double NoisePower { get; private set; }

    /// <param name="best">The pattern to be most exact at. Null while all count alike.</param>
    public void Refit(
        IReadOnlyList<ElementPrior> priors,
        byte[]? best,
        bool mayRestart,
        Random random,
        ParallelOptions parallel
    )
    {
        var allowance = settings.HasPhase ? 1 : MagnitudeNoiseAllowance;
        NoisePower = Math.Max(allowance * log.NoisePower(port), LeastNoiseShare * scale.Varying);
        WeightedReading Weigh(PatternReadings entry)
        {
            var distance = best is null ? 1 : Model.Distance(entry.Pattern, best);
            var errorPower = (NoisePower / entry.Count) + (scale.Misfit * distance);
            return new WeightedReading(entry.Pattern, entry.Means[port], Math.Sqrt(2 / errorPower));
        }

        var fitter = new PortFitter([.. log.Entries.Select(Weigh)], settings.HasPhase, NoisePower, parallel);
        PortFit FitUnder(ElementPrior elements, int index)
        {
            var prior = new ParameterPrior(elements, settings.ElementCount, levels, scale);
            var starts = Starts(prior, index, random).Take(mayRestart ? int.MaxValue : 1);
            return starts.Select(start => fitter.Fit(start, prior)).MinBy(fit => fit.Cost)!;
        }

        _fits = [.. priors.Select(FitUnder)];
        Fit = _fits.MinBy(fit => fit.EvidenceCost)!;
    }

    /// <summary>
    /// What a measured pattern gives without noise: its readings and the model, each weighted by its precision.
    /// </summary>
    public Complex Estimate(PatternReadings entry)
    {
        var prediction = Model.Predict(entry.Pattern);
        var measured = settings.HasPhase ? entry.Means[port] : entry.Means[port] * ComplexMath.Unit(prediction);
        return prediction + ((measured - prediction) * (EstimateVariance(entry) * entry.Count / NoisePower));
    }

    public double EstimateVariance(PatternReadings entry) => 1 / ((1 / scale.Misfit) + (entry.Count / NoisePower));

    private IEnumerable<PortModel> Starts(ParameterPrior prior, int index, Random random)
    {
        yield return _fits.Length == 0 ? new PortModel(levels, prior.RandomStart(random)) : _fits[index].Model;
        if (settings.HasPhase)
        {
            yield break;
        }

        // Magnitudes cannot tell a model from its conjugate, but the nominal surface can.
        if (index > 0 && _fits.Length > 0)
        {
            yield return new PortModel(levels, Array.ConvertAll(Model.Parameters, Complex.Conjugate));
        }

        var restarts = Math.Min(MostRestarts, RestartsTimesElements / settings.ElementCount);
        for (var restart = 0; restart < restarts; restart++)
        {
            yield return new PortModel(levels, prior.RandomStart(random));
        }
    }
}
