using Hil.Calibration.Measurements;
using Hil.Calibration.Models;
using Hil.Core.Kernels;
using Hil.Core.Randomness;
using Hil.Core.Surfaces;
using static System.FormattableString;

namespace Hil.Calibration.Estimation;

/// <summary>
/// Fits one model at a time by damped Gauss-Newton steps, learning the noise and the priors' variances on the way.
/// </summary>
internal sealed class Estimator(FitData data, Workload work)
{
    private const int DefaultSteps = 25;
    private const int FreshPatterns = 200;

    // A fit ends when the next step would gain less than this share of the error that noise leaves in its unknowns.
    private const double Converged = 0.02;

    // And after this many damped steps in a row that each gain less than this share: the model is then creeping after
    // something it lacks.
    private const int MostSlowSteps = 2;
    private const double SlowGain = 0.02;

    // A wrong model can wander for long among resonances, where every solve is slow.
    private const double WorkOnOneModel = 2e11;

    private readonly Sample[] _fresh = Fresh(data);
    private MatrixStorage _storage = new();

    public Workload Work => work;

    /// <summary>
    /// The same estimator under another workload. The two share their storage, so this one must be left alone
    /// afterwards.
    /// </summary>
    public Estimator On(Workload other) => new(data, other) { _storage = _storage };

    /// <summary>About what one step on a model will cost.</summary>
    public static double StepWork(ModelLayout layout) =>
        (
            layout.Data.Count
            * (Jacobian.RowWork(layout) + (layout.Form.IsLoaded ? 15 * layout.CouplingBasis!.ProductWork : 0))
        ) + NormalEquations.FactorWork(layout);

    /// <summary>The fit, with its leave-one-out errors.</summary>
    /// <param name="rival">The fit is cut short once it is clear that it will end far behind this one.</param>
    public Estimate Fit(SurfaceModel start, NoiseFit noise, Estimate? rival = null) =>
        Run(Begin(start, noise), noise, DefaultSteps, validate: true, rival);

    /// <summary>
    /// The fit of a model that starts as close as it can to its parent. It may end at a slightly higher cost, so it is
    /// kept only if validation prefers it.
    /// </summary>
    public Estimate Extend(Preview preview, Estimate parent, Estimate rival)
    {
        var descent = new Descent(preview.Start, preview.Residuals, preview.Prior, work);
        descent.TryStep(preview.Posterior, parent.Noise);
        var estimate = Run(descent, parent.Noise, DefaultSteps, validate: true, rival);
        var hasStrayed = !(estimate.Residuals.Cost(parent.Noise) <= 1.25 * preview.Residuals.Cost(parent.Noise));
        return hasStrayed ? Run(Begin(preview.Start, parent.Noise), parent.Noise, 0, validate: true, rival) : estimate;
    }

    /// <summary>The estimate's posterior again. It is valid until the next call of this estimator.</summary>
    public (Jacobian Jacobian, Posterior Posterior) Linearise(Estimate estimate)
    {
        var equations = new NormalEquations(estimate.Model, estimate.Noise, estimate.Residuals, _storage, work);
        return (equations.Jacobian, equations.Solve(estimate.Prior, 0));
    }

    /// <summary>A fit that only serves as the start of another.</summary>
    public Estimate Approach(SurfaceModel start, NoiseFit noise, int steps = DefaultSteps) =>
        Run(Begin(start, noise), noise, steps, validate: false, null);

    /// <summary>One linear step from a parent toward a neighbouring model.</summary>
    public Preview Preview(Estimate parent, SurfaceModel start)
    {
        var noise = parent.Noise;
        var observations = (double)data.Count * data.Parts;
        var residuals = Residuals.OfChild(start, parent, work);
        var prior = new Prior(start);
        var posterior = new NormalEquations(start, noise, residuals, _storage, work).LearnAndSolve(prior, 0);
        work.ReportIfDue(() => $"           trying    {start.Form}");
        var spare = (observations - parent.Freedom) / Math.Max(1, observations - posterior.Determined.Sum());
        var errorLeft = (residuals.Cost(noise) - posterior.CostDecrease) / parent.Residuals.Cost(noise) * spare * spare;
        return new Preview(start, residuals, prior, posterior, errorLeft);
    }

    private static Sample[] Fresh(FitData data)
    {
        var random = SeededRandom.Create(0, "fresh patterns");
        Sample WithRandomPattern(Sample sample)
        {
            var levels = random.GetItems(data.Levels, data.Elements);
            Array.ForEach(data.Unswitched, n => levels[n] = sample.Pattern[n]);
            var pattern = new Pattern(levels);
            return sample with { Pattern = pattern, Time = 0, Fill = data.FillOf(pattern) };
        }
        return
        [
            .. Enumerable
                .Range(0, FreshPatterns)
                .Select(i => data.Samples[(int)((long)i * data.Count / FreshPatterns)])
                .Select(WithRandomPattern),
        ];
    }

    private Descent Begin(SurfaceModel start, NoiseFit noise) =>
        new(start, new Residuals(start, noise.Tolerance, work), new Prior(start), work);

    private Estimate Run(Descent descent, NoiseFit noise, int steps, bool validate, Estimate? rival)
    {
        var workLimit = work.Done + Math.Max(WorkOnOneModel, 16 * StepWork(descent.Model.Layout));
        var observations = (double)data.Count * data.Parts;
        var isNoiseSettled = false;
        var slowSteps = 0;
        for (var step = 0; ; step++)
        {
            var equations = new NormalEquations(descent.Model, noise, descent.Residuals, _storage, work);
            var damping = descent.Damping;
            var posterior = equations.LearnAndSolve(descent.Prior, damping);
            var freedom = Math.Min(posterior.Determined.Sum(), observations - 1);
            var isHopeless =
                noise.MeanVariance > 1.5 * rival?.Noise.MeanVariance
                && posterior.Decrease < 0.03 * descent.Residuals.Cost(noise);
            var hasConverged = posterior.Decrease < Math.Max(0.3, Converged * freedom);
            var isDone =
                step == steps
                || slowSteps == MostSlowSteps
                || work.Done > workLimit
                || (isNoiseSettled && (isHopeless || hasConverged));
            var costBefore = descent.Residuals.Cost(noise);
            var hasMoved = !isDone && descent.Step(equations, posterior, noise);
            var isSlow = descent.Damping > 0 && descent.Residuals.Cost(noise) > (1 - SlowGain) * costBefore;
            slowSteps = isSlow && validate ? slowSteps + 1 : 0;
            if (isDone || (!hasMoved && isNoiseSettled))
            {
                posterior = isDone && damping == 0 ? posterior : equations.Solve(descent.Prior, 0);
                var estimate = Conclude(descent, noise, posterior);
                return validate ? Validate(estimate, equations.Jacobian, posterior) : estimate;
            }

            var refitted = data.CanValidate ? noise.Refit(data, descent.Residuals, _ => freedom / observations) : noise;
            work.ReportIfDue(() =>
                Invariant($"{Decibels.OfPower(refitted.MeanVariance * data.Parts / 2),6:0.0} ")
                + Invariant($"dB  fitting   {descent.Model.Form}")
            );
            isNoiseSettled = Math.Abs(Math.Log(refitted.MeanVariance / noise.MeanVariance)) < 0.7;
            noise = refitted;
        }
    }

    // The step that was not taken is error too.
    private Estimate Conclude(Descent descent, NoiseFit noise, Posterior posterior)
    {
        double[] variances = [.. posterior.Variances.Zip(posterior.Step, (variance, left) => variance + left.Power())];
        var freedom = Math.Min(posterior.Determined.Sum(), ((double)data.Count * data.Parts) - 1);
        return new Estimate(descent.Model, noise, descent.Residuals, variances, freedom)
        {
            Prior = descent.Prior,
            RangeCovariance = posterior.Covariance(descent.Model.Layout.Geometry),
        };
    }

    // Leaving a reading out divides its residual by one minus its leverage, so every reading is validated at the cost
    // of one more step.
    private Estimate Validate(Estimate estimate, Jacobian jacobian, Posterior posterior)
    {
        var noise = estimate.Noise;
        var residuals = estimate.Residuals;
        var spread = jacobian.Spread(data.Samples, posterior.Factor, residuals);
        var leverages = spread.Select((variance, i) => Math.Min(0.999, variance * noise.Weights[i])).ToArray();
        var leftOut = residuals.Errors.Select((error, i) => error.Power() / Math.Pow(1 - leverages[i], 2)).ToArray();
        var refitted = data.CanValidate
            ? noise.Refit(data, residuals, i =>
                noise.IsOutlier[i] ? spread[i] / (spread[i] + noise.Variances[i]) : leverages[i]
            )
            : noise;
        var rescale = refitted.MeanVariance / noise.MeanVariance;

        var kernel = new ModelKernel(estimate.Model, noise.Tolerance, work, farField: true);
        var fresh = jacobian.Spread(_fresh, posterior.Factor).Average();
        var isAsMeasured = estimate.Form.Range.IsEmpty && estimate.Form.Bench.IsEmpty && data.ReferenceDistance is null;
        var inFarField = isAsMeasured
            ? fresh
            : new Jacobian(estimate.Model, noise.Tolerance, work, farField: true)
                .Spread(_fresh, posterior.Factor)
                .Average();
        // Without one row of an orthogonal code the rest cannot stand in for it, though they predict a new pattern
        // well. Such a reading's error is scaled back to what the full fit leaves on a new one, with a tenth of slack
        // for ordinary scatter in leverage.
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
            Fresh = (
                inFarField * rescale * data.Parts / 2,
                _fresh.Average(sample => kernel.Predict(sample).Reading.Power())
            ),
        };
    }
}
