using Hil.Calibration.Measurements;
using Hil.Calibration.Models;
using Hil.Calibration.Validation;
using Hil.Core.Kernels;
using static System.FormattableString;

namespace Hil.Calibration.Estimation;

/// <summary>
/// Fits one model at a time by damped Gauss-Newton steps, learning the noise and the priors' variances on the way.
/// </summary>
internal sealed class ModelFitter(FitData data, WorkCounter work)
{
    // All constants here were chosen by judgement.
    private const int DefaultSteps = 25;

    // A fit ends when the next step would gain less than this share of the error that noise leaves in its unknowns.
    private const double ConvergedShare = 0.02;
    private const double LeastDecrease = 0.3;

    // And after this many damped steps in a row that each gain less than this share: the model then lacks some effect.
    private const int MostSlowSteps = 2;
    private const double SlowGain = 0.02;

    // A wrong model can take many steps near resonances, where every solve is slow. So a fit ends after this many
    // multiply-adds, or after the work of this many steps if that is more.
    private const double WorkOnOneModel = 2e11;
    private const int StepsAlwaysAllowed = 16;

    // A loaded network is solved for each reading, which takes about this many products with K.
    private const int ProductsPerSolve = 15;

    // A fit is abandoned when its noise is this many times the best model's, and a step would gain less than this share
    // of its cost.
    private const double HopelessNoiseRatio = 1.5;
    private const double HopelessGain = 0.03;

    // The noise estimate has settled when its logarithm changes by less: about a factor of two.
    private const double SettledLogChange = 0.7;

    // A fit that ends at this many times its starting cost has diverged.
    private const double DivergedCostRatio = 1.25;

    private readonly LeaveOneOutValidation _validation = new(data, work);
    private MatrixStorage _storage = new();

    public WorkCounter Work => work;

    /// <summary>
    /// The same fitter under another work counter. The two share their storage, so this one must be left alone
    /// afterwards.
    /// </summary>
    public ModelFitter WithWorkCounter(WorkCounter other) => new(data, other) { _storage = _storage };

    /// <summary>About how many multiply-adds one step on a model takes.</summary>
    public static double StepWork(ModelLayout layout)
    {
        var solveWork = layout.Form.IsLoaded ? ProductsPerSolve * layout.CouplingBasis!.ProductWork : 0;
        return (layout.Data.Count * (Jacobian.RowWork(layout) + solveWork)) + NormalEquations.FactorWork(layout);
    }

    /// <summary>Fits a model from a start, and validates it.</summary>
    /// <param name="best">The fit is cut short once it is clear that it will end far behind this one.</param>
    public FittedModel Fit(SurfaceModel start, NoiseFit noise, FittedModel? best = null) =>
        Run(Begin(start, noise), noise, DefaultSteps, validate: true, best);

    /// <summary>
    /// Fits and validates a model that has been screened. It may end at a slightly higher cost than its parent, so it
    /// is kept only if validation prefers it.
    /// </summary>
    public FittedModel FitScreened(ScreenedModel screened, FittedModel parent, FittedModel best)
    {
        var descent = new LevenbergMarquardt(screened.Start, screened.Residuals, screened.Prior, work);
        descent.TryStep(screened.Posterior, parent.Noise);
        var fitted = Run(descent, parent.Noise, DefaultSteps, validate: true, best);
        var costLimit = DivergedCostRatio * screened.Residuals.Cost(parent.Noise);
        if (fitted.Residuals.Cost(parent.Noise) <= costLimit)
        {
            return fitted;
        }

        // The fit diverged, so its start is validated instead.
        return Run(Begin(screened.Start, parent.Noise), parent.Noise, steps: 0, validate: true, best);
    }

    /// <summary>The Jacobian and posterior of a fitted model. It is valid until the next call of this fitter.</summary>
    public (Jacobian Jacobian, GaussianPosterior Posterior) Linearise(FittedModel fitted)
    {
        var equations = new NormalEquations(fitted.Model, fitted.Noise, fitted.Residuals, _storage, work);
        return (equations.Jacobian, equations.Solve(fitted.Prior, 0));
    }

    /// <summary>Fits a model without validating it, to serve as the start of another fit.</summary>
    public FittedModel FitWithoutValidation(SurfaceModel start, NoiseFit noise, int steps = DefaultSteps) =>
        Run(Begin(start, noise), noise, steps, validate: false, null);

    /// <summary>Predicts how well a neighbouring model would validate, from one linear step.</summary>
    public ScreenedModel Screen(FittedModel parent, SurfaceModel start)
    {
        var noise = parent.Noise;
        var observations = (double)data.Count * data.RealsPerReading;
        var residuals = Residuals.OfChild(start, parent, work);
        var prior = new GaussianPrior(start);
        var posterior = new NormalEquations(start, noise, residuals, _storage, work).LearnAndSolve(prior, 0);
        work.ReportIfDue(() => $"           trying    {start.Form}");

        // Generalised cross-validation: the error goes as cost / (observations - degrees of freedom)^2.
        var spareRatio =
            (observations - parent.DegreesOfFreedom) / Math.Max(1, observations - posterior.DeterminedShares.Sum());
        var costRatio = (residuals.Cost(noise) - posterior.CostDecrease) / parent.Residuals.Cost(noise);
        var errorLeft = costRatio * spareRatio * spareRatio;
        return new ScreenedModel(start, residuals, prior, posterior, errorLeft);
    }

    private LevenbergMarquardt Begin(SurfaceModel start, NoiseFit noise) =>
        new(start, new Residuals(start, noise.Tolerance, work), new GaussianPrior(start), work);

    private FittedModel Run(LevenbergMarquardt descent, NoiseFit noise, int steps, bool validate, FittedModel? best)
    {
        var workLimit = work.Done + Math.Max(WorkOnOneModel, StepsAlwaysAllowed * StepWork(descent.Model.Layout));
        var observations = (double)data.Count * data.RealsPerReading;
        var isNoiseSettled = false;
        var slowSteps = 0;
        for (var step = 0; ; step++)
        {
            var equations = new NormalEquations(descent.Model, noise, descent.Residuals, _storage, work);
            var damping = descent.Damping;
            var posterior = equations.LearnAndSolve(descent.Prior, damping);
            var freedom = Math.Min(posterior.DeterminedShares.Sum(), observations - 1);
            var costBefore = descent.Residuals.Cost(noise);
            var isFarBehind = noise.MeanVariance > HopelessNoiseRatio * best?.Noise.MeanVariance;
            var isHopeless = isFarBehind && posterior.Decrease < HopelessGain * costBefore;
            var hasConverged = posterior.Decrease < Math.Max(LeastDecrease, ConvergedShare * freedom);
            var isOutOfBudget = step == steps || slowSteps == MostSlowSteps || work.Done > workLimit;
            var isDone = isOutOfBudget || (isNoiseSettled && (isHopeless || hasConverged));
            var hasMoved = !isDone && descent.Step(equations, posterior, noise);
            var isSlow = descent.Damping > 0 && descent.Residuals.Cost(noise) > (1 - SlowGain) * costBefore;
            slowSteps = isSlow && validate ? slowSteps + 1 : 0;
            if (isDone || (!hasMoved && isNoiseSettled))
            {
                posterior = isDone && damping == 0 ? posterior : equations.Solve(descent.Prior, 0);
                var fitted = Conclude(descent, noise, posterior);
                return validate ? _validation.Validate(fitted, equations.Jacobian, posterior) : fitted;
            }

            var refitted = data.CanValidate ? noise.Refit(data, descent.Residuals, _ => freedom / observations) : noise;
            var noiseDb = Decibels.OfPower(refitted.MeanVariance * data.RealsPerReading / 2);
            work.ReportIfDue(() => Invariant($"{noiseDb,6:0.0} dB  fitting   {descent.Model.Form}"));
            isNoiseSettled = Math.Abs(Math.Log(refitted.MeanVariance / noise.MeanVariance)) < SettledLogChange;
            noise = refitted;
        }
    }

    // The step that was not taken is error too.
    private FittedModel Conclude(LevenbergMarquardt descent, NoiseFit noise, GaussianPosterior posterior)
    {
        double[] variances = [.. posterior.Variances.Zip(posterior.Step, (variance, step) => variance + step.Power())];
        var freedom = Math.Min(posterior.DeterminedShares.Sum(), ((double)data.Count * data.RealsPerReading) - 1);
        return new FittedModel(descent.Model, noise, descent.Residuals, variances, freedom)
        {
            Prior = descent.Prior,
            RangeCovariance = posterior.Covariance(descent.Model.Layout.Geometry),
        };
    }
}
