using Hil.Calibration.Algebra;
using Hil.Calibration.Models;
using Hil.Core.Kernels;
using Hil.Core.Randomness;
using Hil.Core.Surfaces;

namespace Hil.Calibration.Estimation;

/// <summary>Fits one model at a time by Gauss-Newton steps, learning the noise and the priors' variances on the way.</summary>
internal sealed class Estimator(FitData data, Workload work)
{
    private const int DefaultSteps = 25;
    private const int FreshPatterns = 200;

    // A wrong model can wander for long among resonances, where every solve is slow.
    private const double WorkOnOneModel = 2e11;

    private readonly Sample[] _fresh = Fresh(data);
    private double[] _gram = [];
    private double[] _factor = [];

    public Workload Work => work;

    /// <summary>About what one step on a model will cost.</summary>
    public static double StepWork(ModelLayout layout) =>
        (layout.Data.Count * (Jacobian.RowWork(layout) + (layout.Form.IsLoaded ? 15 * layout.CouplingBasis!.ConvolutionWork : 0)))
        + FactorWork(layout);

    /// <summary>The fit, with its leave-one-out errors.</summary>
    /// <param name="rival">The fit is cut short once it is clear that it will end far behind this one.</param>
    public Estimate Fit(SurfaceModel start, NoiseFit noise, Estimate? rival = null) => Run(start, noise, DefaultSteps, validate: true, rival);

    /// <summary>A fit that only serves as the start of another.</summary>
    public Estimate Approach(SurfaceModel start, NoiseFit noise, int steps = DefaultSteps) => Run(start, noise, steps, validate: false, null);

    /// <summary>What share of its parent's error a larger model would leave, by generalised cross-validation of one linear step.</summary>
    public double Promise(Estimate parent, SurfaceModel start)
    {
        var (noise, observations) = (parent.Noise, (double)data.Count * data.Parts);
        var residuals = new Residuals(start, noise.Tolerance, work);
        var posterior = Linearise(new Jacobian(start, noise.Tolerance, work), start, new Prior(start), noise, residuals);
        var spare = (observations - parent.Freedom) / Math.Max(1, observations - posterior.Determined.Sum());
        return (residuals.Cost(noise) - posterior.CostDecrease) / parent.Residuals.Cost(noise) * spare * spare;
    }

    private static double FactorWork(ModelLayout layout) => 4 * Math.Pow(layout.Count, 3);

    // Storage is reused, because a large surface needs hundreds of megabytes for each matrix.
    private static MatrixView Square(ref double[] storage, int size)
    {
        storage = storage.Length >= size * size ? storage : new double[(size + 128) * (size + 128)];
        return new MatrixView(storage, size, size, size);
    }

    private static Sample[] Fresh(FitData data)
    {
        var random = SeededRandom.Create(0, "fresh patterns");
        return
        [
            .. Enumerable
                .Range(0, FreshPatterns)
                .Select(i => data.Samples[(int)((long)i * data.Count / FreshPatterns)])
                .Select(sample => sample with { Pattern = new Pattern(random.GetItems(data.Levels, data.Elements)), Time = 0 }),
        ];
    }

    private Estimate Run(SurfaceModel model, NoiseFit noise, int steps, bool validate, Estimate? rival)
    {
        var prior = new Prior(model);
        var residuals = new Residuals(model, noise.Tolerance, work);
        var workLimit = work.Done + Math.Max(WorkOnOneModel, 5 * StepWork(model.Layout));
        var observations = (double)data.Count * data.Parts;
        for (var (step, settled) = (0, false); ; step++)
        {
            var jacobian = new Jacobian(model, noise.Tolerance, work);
            var posterior = Linearise(jacobian, model, prior, noise, residuals);
            var freedom = Math.Min(posterior.Determined.Sum(), observations - 1);
            var hopeless = settled && noise.MeanVariance > 1.5 * rival?.Noise.MeanVariance && posterior.Decrease < 0.03 * residuals.Cost(noise);
            var done = step == steps || hopeless || work.Done > workLimit || (settled && posterior.Decrease < Math.Max(0.3, 0.005 * freedom));
            var moved = !done && TryStep(posterior, prior, noise, ref model, ref residuals);
            if (done || (!moved && settled))
            {
                // The step that was not taken is error too.
                var estimate = new Estimate(
                    model,
                    noise,
                    residuals,
                    [.. posterior.Variances.Zip(posterior.Step, (variance, left) => variance + left.Power())],
                    freedom
                );
                return validate ? Validate(estimate, jacobian, posterior) : estimate;
            }

            var refitted = data.CanValidate ? noise.Refit(data, residuals, _ => freedom / observations) : noise;
            settled = Math.Abs(Math.Log(refitted.MeanVariance / noise.MeanVariance)) < 0.7;
            noise = refitted;
        }
    }

    private Posterior Linearise(Jacobian jacobian, SurfaceModel model, Prior prior, NoiseFit noise, Residuals residuals)
    {
        var (gram, factor) = (Square(ref _gram, jacobian.Size), Square(ref _factor, jacobian.Size));
        var gradient = jacobian.Normal(gram, noise.Weights, residuals.Errors);
        for (var pass = 0; ; pass++)
        {
            var posterior = new Posterior(gram, gradient, prior, model.Values, factor, work.Parallel);
            work.Add(FactorWork(model.Layout));
            if (pass == (jacobian.Size > 2500 ? 1 : 4) || !prior.Learn(posterior.After(model.Values, 1), posterior.Determined))
            {
                return posterior;
            }
        }
    }

    private bool TryStep(Posterior posterior, Prior prior, NoiseFit noise, ref SurfaceModel model, ref Residuals residuals)
    {
        var before = residuals.Cost(noise) + prior.Penalty(model.Values);
        for (var share = 1.0; share > 1e-3; share /= 3)
        {
            var trial = model with { Values = posterior.After(model.Values, share) };
            var left = new Residuals(trial, noise.Tolerance, work);
            if (before - left.Cost(noise) - prior.Penalty(trial.Values) > 0.1 * share * posterior.Decrease)
            {
                (model, residuals) = (trial, left);
                return true;
            }
        }

        return false;
    }

    // Leaving a reading out divides its residual by one minus its leverage, so every reading is validated at the cost of one more step.
    private Estimate Validate(Estimate estimate, Jacobian jacobian, Posterior posterior)
    {
        var (noise, residuals) = (estimate.Noise, estimate.Residuals);
        var spread = jacobian.Spread(data.Samples, posterior.Factor);
        var leverages = spread.Select((variance, i) => Math.Min(0.999, variance * noise.Weights[i])).ToArray();
        var leftOut = residuals.Errors.Select((error, i) => error.Power() / Math.Pow(1 - leverages[i], 2)).ToArray();
        var refitted = data.CanValidate
            ? noise.Refit(data, residuals, i => noise.IsOutlier[i] ? spread[i] / (spread[i] + noise.Variances[i]) : leverages[i])
            : noise;
        var rescale = refitted.MeanVariance / noise.MeanVariance;

        var kernel = new ModelKernel(estimate.Model, noise.Tolerance, work);
        var fresh = jacobian.Spread(_fresh, posterior.Factor).Average();
        // Without one row of an orthogonal code the rest cannot stand in for it, though they predict a new pattern well.
        // Such a reading's error is scaled back to what the full fit leaves on a new one, with a tenth of slack for ordinary scatter in leverage.
        var onNew = 1.1 * (1 + (fresh / noise.MeanVariance));
        var error = Enumerable
            .Range(0, data.Count)
            .Where(i => !refitted.IsOutlier[i])
            .Average(i => leftOut[i] * Math.Min(1, onNew * (1 - leverages[i])));
        return estimate with
        {
            Noise = refitted,
            Variances = Array.ConvertAll(estimate.Variances, variance => variance * rescale),
            LeftOut = leftOut,
            ValidationError = error,
            Fresh = (fresh * rescale * data.Parts / 2, _fresh.Average(sample => kernel.Predict(sample).Reading.Power())),
        };
    }
}
