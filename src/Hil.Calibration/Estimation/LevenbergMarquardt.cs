using Hil.Calibration.Models;

namespace Hil.Calibration.Estimation;

/// <summary>
/// The state of one Levenberg-Marquardt minimisation of the weighted squared residuals plus the prior's penalty. Steps
/// are plain Gauss-Newton until one fails, and only then are damped.
/// </summary>
internal sealed class LevenbergMarquardt(SurfaceModel start, Residuals residuals, GaussianPrior prior, WorkCounter work)
{
    // All constants here were chosen by judgement. Damping is a share of the normal matrix's diagonal.
    private const double FirstDamping = 1e-4;
    private const double LeastDamping = 1e-7;
    private const double MostDamping = 10;
    private const double DampingFactor = 10;

    // The gain ratio is a step's actual decrease over its predicted one. A step is accepted above the first, and the
    // damping is reduced from the second on.
    private const double LeastGainRatio = 0.2;
    private const double GoodGainRatio = 0.7;

    // A prior may trade this much of the fit for smaller coefficients. More would let a newly learned variance undo it.
    private const double MostCostRise = 1.02;

    // A rise that the linear model predicts is allowed too, up to this share of the cost.
    private const double MostPredictedRise = 0.2;

    public SurfaceModel Model { get; private set; } = start;

    public Residuals Residuals { get; private set; } = residuals;

    public GaussianPrior Prior => prior;

    public double Damping { get; private set; }

    /// <summary>Takes the step, damping it further until it lowers the cost. False when none does.</summary>
    public bool Step(NormalEquations equations, GaussianPosterior posterior, NoiseFit noise)
    {
        while (!TryStep(posterior, noise))
        {
            Damping = Damping == 0 ? FirstDamping : DampingFactor * Damping;
            if (Damping > MostDamping || posterior.Decrease < 1)
            {
                Damping = 0;
                return false;
            }

            posterior = equations.Solve(prior, Damping);
        }

        return true;
    }

    /// <summary>
    /// Takes the step without further damping. False, with nothing changed, when it gains too little.
    /// </summary>
    public bool TryStep(GaussianPosterior posterior, NoiseFit noise)
    {
        var trial = Model with { Values = posterior.After(Model.Values, 1) };
        var trialResiduals = new Residuals(trial, noise.Tolerance, work);
        var cost = Residuals.Cost(noise);
        var trialCost = trialResiduals.Cost(noise);
        var decrease = cost + prior.Penalty(Model.Values) - trialCost - prior.Penalty(trial.Values);
        var predictedRise = Math.Clamp(-posterior.CostDecrease, 0, MostPredictedRise * cost);
        var gainsEnough = decrease > LeastGainRatio * posterior.Decrease;
        var keepsFit = trialCost < (MostCostRise * cost) + predictedRise + 1;
        if (!gainsEnough || !keepsFit)
        {
            return false;
        }

        if (decrease >= GoodGainRatio * posterior.Decrease)
        {
            Damping = Damping > LeastDamping ? Damping / DampingFactor : 0;
        }

        Model = trial;
        Residuals = trialResiduals;
        return true;
    }
}
