using System.Numerics;
using Hil.Calibration.Estimation;
using Hil.Calibration.Models;
using Hil.Core.Kernels;
using Hil.Core.LinearAlgebra;
using Hil.Core.Randomness;

namespace Hil.Calibration.Fitting;

/// <summary>
/// Gives starting values to the new columns of a low-rank coupling U U^T. At zero their derivatives vanish, so each
/// starts along the residual's strongest remaining mode.
/// </summary>
internal static class LowRankStart
{
    private const int PowerIterations = 60;

    /// <param name="start">Its new columns are overwritten.</param>
    public static void Fill(SurfaceModel start, FittedModel parent, WorkCounter work)
    {
        var data = start.Data;
        var count = data.Elements;
        var evaluator = new ModelEvaluator(parent.Model, parent.Noise.Tolerance, work);
        var weights = new Complex[data.Count][];
        var passed = new Complex[data.Count][];
        var errors = new Complex[data.Count];
        Parallel.For(0, data.Count, work.Parallel, i =>
        {
            var waves = evaluator.Fields(data.Samples[i], parent.Residuals.Solved(i), new ElementBuffers(count));
            weights[i] = waves.Weights;
            passed[i] = ComplexSpans.Multiply(waves.Responses, waves.Excitation);
            errors[i] =
                parent.Residuals.Errors[i] * (data.HasPhase ? 1 : ComplexMath.Unit(parent.Residuals.Predicted[i]));
        });

        // With the weights v and the passed waves x, a column u adds (u . v)(u . x) to a reading, so it matches the
        // residual by u^T G u, with G the weighted sum of conj(r) (v x^T + x v^T) over the residuals r.
        var gradient = Enumerable.Range(0, count).Select(_ => new Complex[count]).ToArray();
        Parallel.For(0, count, work.Parallel, n =>
        {
            for (var i = 0; i < data.Count; i++)
            {
                var factor = parent.Noise.Weights[i] * Complex.Conjugate(errors[i]);
                ComplexSpans.AddScaled(gradient[n], factor * weights[i][n], passed[i]);
                ComplexSpans.AddScaled(gradient[n], factor * passed[i][n], weights[i]);
            }
        });

        var columns = start.Values.AsSpan(start.Layout.Coupling)[start.Layout.CouplingBasis!.LowRank];
        var parentRank = parent.Form.IsLoaded ? parent.Form.Coupling!.Rank : 0;
        for (var k = parentRank; k < start.Form.Coupling!.Rank; k++)
        {
            var mode = TakeStrongestMode(gradient, SeededRandom.Create(k, "low rank"));
            Complex[] effects =
            [
                .. weights.Zip(passed, (v, x) => ComplexSpans.Dot(mode, v) * ComplexSpans.Dot(mode, x)),
            ];

            // The mode's coefficient, by weighted least squares.
            var weighted = effects.Select((effect, i) => effect * parent.Noise.Weights[i]).ToArray();
            var coefficient =
                ComplexSpans.Inner(weighted, errors) / (ComplexSpans.Inner(weighted, effects).Real + 1e-30);
            ComplexSpans.AddScaled(errors, -coefficient, effects);
            ComplexSpans.AddScaled(columns.Slice(k * count, count), Complex.Sqrt(coefficient), mode);
        }
    }

    // The unit vector with the largest |u^T G u|, by power iteration. It is then removed from G.
    private static Complex[] TakeStrongestMode(Complex[][] gradient, Random random)
    {
        var mode = Array.ConvertAll(gradient, _ => random.NextComplexGaussian(1));
        Complex[] Times(Complex[] vector) => Array.ConvertAll(gradient, row => ComplexSpans.Dot(row, vector));
        for (var pass = 0; pass < PowerIterations; pass++)
        {
            var product = Times(mode);
            var norm = ComplexSpans.Norm(product) + 1e-100;
            mode = Array.ConvertAll(product, entry => Complex.Conjugate(entry) / norm);
        }

        var strength = ComplexSpans.Dot(mode, Times(mode));
        var conjugate = Array.ConvertAll(mode, Complex.Conjugate);
        for (var n = 0; n < gradient.Length; n++)
        {
            ComplexSpans.AddScaled(gradient[n], -strength * conjugate[n], conjugate);
        }

        return mode;
    }
}
