using System.Numerics;
using System.Numerics.Tensors;
using Hil.Calibration.Estimation;
using Hil.Calibration.Models;
using Hil.Core.Kernels;
using Hil.Core.LinearAlgebra;

namespace Hil.Calibration.Validation;

/// <summary>
/// The error at a direction that was not measured, from leaving out all of one direction's readings at a time. For a
/// linearised fit with hat matrix H, their errors are then (I - H)^-1 times their residuals.
/// </summary>
internal static class DirectionValidation
{
    // With fewer, leaving one out says more about the loss of that direction than about new ones.
    private const int FewestDirections = 5;
    private const int FewestLeftOut = 4;
    private const int MostLeftOut = 24;
    private const double MostWork = 1e10;
    private const int MostReadings = 1500;

    /// <summary>
    /// What the error there exceeds that on a new pattern at a measured direction by, in the fit's unit. Any gain and
    /// leakage of a direction's own are left out of it. Null when it cannot be told.
    /// </summary>
    public static double? Excess(Estimate estimate, Estimator estimator)
    {
        var data = estimate.Data;
        var usable = Array.FindAll(data.ByDirection, readings => readings.Length <= MostReadings);
        if (usable.Length < FewestDirections || !data.CanValidate)
        {
            return null;
        }

        if (!data.DirectionsRepeat)
        {
            // Nearly every reading has a direction of its own, so leaving it out has already tested one.
            return 0;
        }

        var (jacobian, posterior) = estimator.Linearise(estimate);
        var rows = (double)data.Count * data.Parts / data.Directions.Length;
        var workOnOne = rows * (jacobian.Size + rows) * (jacobian.Size + rows) / 2;
        var count = (int)Math.Clamp(MostWork / workOnOne, FewestLeftOut, Math.Min(MostLeftOut, usable.Length));
        var excesses = new List<double>();
        foreach (
            var chosen in Enumerable.Range(0, count).Select(i => usable[((2 * i) + 1) * usable.Length / (2 * count)])
        )
        {
            var errors = LeftOutErrors(
                estimate,
                chosen,
                jacobian.Whitened(Array.ConvertAll(chosen, i => data.Samples[i]), posterior.Factor),
                estimator.Work
            );
            var kept = Enumerable.Range(0, chosen.Length).Where(k => !estimate.Noise.IsOutlier[chosen[k]]).ToArray();
            if (kept.Length > 0)
            {
                var left = WithoutOwnTerms(
                    estimate,
                    Array.ConvertAll(kept, k => chosen[k]),
                    Array.ConvertAll(kept, k => errors[k])
                );
                excesses.Add(left - kept.Average(k => estimate.LeftOut[chosen[k]]));
            }
        }

        return Math.Max(0, excesses.DefaultIfEmpty().Average());
    }

    private static Complex[] LeftOutErrors(Estimate estimate, int[] readings, MatrixView rows, Workload work)
    {
        var parts = estimate.Data.Parts;
        var roots = Array.ConvertAll(readings, i => Math.Sqrt(estimate.Noise.Weights[i]));
        var residuals = new double[rows.Rows];
        var complement = MatrixView.Create(rows.Rows, rows.Rows);
        for (var row = 0; row < rows.Rows; row++)
        {
            var error = estimate.Residuals.Errors[readings[row / parts]];
            TensorPrimitives.Multiply(rows.Row(row), roots[row / parts], rows.Row(row));
            residuals[row] = roots[row / parts] * (row % parts == 0 ? error.Real : error.Imaginary);
            complement[row, row] = 1;
        }

        MatrixProduct.Add(complement, -1, rows, rows.Transposed, work.Parallel, lowerOnly: true);
        InverseCholesky.Overwrite(complement, 1e-12, work.Parallel);
        var errors = new double[rows.Rows];
        for (var row = 0; row < rows.Rows; row++)
        {
            var factor = complement.Row(row)[..(row + 1)];
            var along = TensorPrimitives.Dot<double>(factor, residuals.AsSpan(0, row + 1));
            TensorPrimitives.MultiplyAdd(factor, along, errors.AsSpan(0, row + 1), errors);
        }

        return
        [
            .. roots.Select((root, k) => new Complex(errors[parts * k], parts == 2 ? errors[(2 * k) + 1] : 0) / root),
        ];
    }

    // The mean squared error after fitting what only that direction's own readings could have given: its phases, gain
    // and leakage.
    private static double WithoutOwnTerms(Estimate estimate, int[] readings, Complex[] errors)
    {
        var data = estimate.Data;
        var form = estimate.Form;
        var predicted = Array.ConvertAll(readings, i => estimate.Residuals.Predicted[i]);
        var columns = new List<Complex[]>();
        void AddFree(Complex[] column) =>
            columns.AddRange([.. column], Array.ConvertAll(column, z => z * Complex.ImaginaryOne));
        if (form.DirectionGains)
        {
            AddFree(predicted);
        }

        if (form.DirectionGains || form.DirectionLeakage)
        {
            AddFree(Array.ConvertAll(predicted, _ => Complex.One));
        }

        foreach (var group in data.GroupCount > 1 ? readings.Select(i => data.Samples[i].Group).Distinct() : [])
        {
            columns.Add([
                .. predicted.Select((z, k) => data.Samples[readings[k]].Group == group ? z * Complex.ImaginaryOne : 0),
            ]);
        }

        // Gram-Schmidt over the real numbers. A power shows only the part of a change that is along the reading.
        var basis = new List<Complex[]>();
        foreach (var column in columns)
        {
            Complex[] seen = data.HasPhase
                ? column
                : [.. column.Select((z, k) => (Complex)z.TimesConjugate(ComplexMath.Unit(predicted[k])).Real)];
            var size = ComplexSpans.Norm(column);
            basis.ForEach(earlier => RemoveAlong(seen, earlier));
            if (ComplexSpans.Norm(seen) > 1e-6 * size)
            {
                basis.Add(seen);
                RemoveAlong(errors, seen);
            }
        }

        return errors.Sum(error => error.Power()) / Math.Max(1, errors.Length - ((double)basis.Count / data.Parts));
    }

    private static void RemoveAlong(Complex[] vector, Complex[] direction) =>
        ComplexSpans.AddScaled(
            vector,
            -ComplexSpans.Inner(direction, vector).Real / ComplexSpans.Inner(direction, direction).Real,
            direction
        );
}
