using Hil.Calibration.Models;

namespace Hil.Calibration.Estimation;

/// <summary>
/// One model on its way down the cost, by Levenberg-Marquardt steps. Damping starts only when a full step fails.
/// </summary>
internal sealed class Descent(SurfaceModel start, Residuals residuals, Prior prior, Workload work)
{
    // Shares of the normal matrix's diagonal.
    private const double FirstDamping = 1e-4;
    private const double LeastDamping = 1e-7;
    private const double MostDamping = 10;

    // The share of its promised decrease that a step must deliver, and the share above which the damping is eased.
    private const double LeastDelivered = 0.2;
    private const double WellDelivered = 0.7;

    // A prior may trade this much of the fit for smaller coefficients. More would let a newly learned variance undo it.
    private const double MostCostRise = 1.02;

    public SurfaceModel Model { get; private set; } = start;

    public Residuals Residuals { get; private set; } = residuals;

    public Prior Prior => prior;

    public double Damping { get; private set; }

    /// <summary>Takes the step, damping it further until it lowers the cost. False when none does.</summary>
    public bool Step(NormalEquations equations, Posterior posterior, NoiseFit noise)
    {
        while (!TryStep(posterior, noise))
        {
            Damping = Damping == 0 ? FirstDamping : 10 * Damping;
            if (Damping > MostDamping || posterior.Decrease < 1)
            {
                Damping = 0;
                return false;
            }

            posterior = equations.Solve(prior, Damping);
        }

        return true;
    }

    /// <summary>Takes the step as it is, if it delivers.</summary>
    public bool TryStep(Posterior posterior, NoiseFit noise)
    {
        var trial = Model with { Values = posterior.After(Model.Values, 1) };
        var left = new Residuals(trial, noise.Tolerance, work);
        var cost = Residuals.Cost(noise);
        var decrease = cost + prior.Penalty(Model.Values) - left.Cost(noise) - prior.Penalty(trial.Values);
        if (
            !(
                decrease > LeastDelivered * posterior.Decrease
                && left.Cost(noise) < (MostCostRise * cost) + Math.Clamp(-posterior.CostDecrease, 0, 0.2 * cost) + 1
            )
        )
        {
            return false;
        }

        Damping =
            decrease < WellDelivered * posterior.Decrease ? Damping
            : Damping > LeastDamping ? Damping / 10
            : 0;
        Model = trial;
        Residuals = left;
        return true;
    }
}
