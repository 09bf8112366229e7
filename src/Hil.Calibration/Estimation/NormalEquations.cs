using Hil.Calibration.Models;
using Hil.Core.LinearAlgebra;

namespace Hil.Calibration.Estimation;

/// <summary>
/// The Gauss-Newton normal equations, J^T W J x = J^T W r, of a model at its current values. They use storage that the
/// next ones overwrite.
/// </summary>
internal sealed class NormalEquations
{
    // Learning the priors' variances costs a factorisation each time, so large models learn a little at every step
    // instead. Both numbers were chosen by judgement.
    private const int LargestToLearnFully = 800;
    private const int LearningPasses = 4;

    private readonly SurfaceModel _model;
    private readonly MatrixView _gram;
    private readonly MatrixView _factor;
    private readonly double[] _gradient;
    private readonly WorkCounter _work;

    public NormalEquations(
        SurfaceModel model,
        NoiseFit noise,
        Residuals residuals,
        MatrixStorage storage,
        WorkCounter work
    )
    {
        _model = model;
        _work = work;
        Jacobian = new Jacobian(model, noise.Tolerance, work);
        (_gram, _factor) = storage.Squares(Jacobian.Size);
        _gradient = Jacobian.FillNormalEquations(_gram, noise.Weights, residuals);
    }

    public Jacobian Jacobian { get; }

    /// <summary>About how many multiply-adds one factorisation takes.</summary>
    public static double FactorWork(ModelLayout layout) => 4 * Math.Pow(layout.Count, 3);

    public GaussianPosterior Solve(GaussianPrior prior, double damping)
    {
        _work.Add(FactorWork(_model.Layout));
        return new GaussianPosterior(_gram, _gradient, prior, _model.Values, _factor, _work.Parallel, damping);
    }

    /// <summary>Solves the equations, and updates the prior's variances from the solution.</summary>
    public GaussianPosterior LearnAndSolve(GaussianPrior prior, double damping)
    {
        var posterior = Solve(prior, damping);
        var passes = Jacobian.Size > LargestToLearnFully ? 1 : LearningPasses;
        for (var pass = 0; pass < passes; pass++)
        {
            var hasChanged = prior.Learn(_model.Values, posterior.After(_model.Values, 1), posterior.DeterminedShares);
            if (!hasChanged)
            {
                break;
            }

            // The solution follows the new variances.
            posterior = Solve(prior, damping);
        }

        return posterior;
    }
}
