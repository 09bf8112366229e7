using System.Numerics;
using System.Numerics.Tensors;
using Hil.Calibration.Estimation;
using Hil.Calibration.Models;
using Hil.Core.Kernels;
using Hil.Core.LinearAlgebra;

namespace Hil.Calibration.Validation;

/// <summary>
/// Estimates the error at a direction that was not measured, by leaving out all of one direction's readings at a time
/// (grouped cross-validation). For a linearised fit whose hat matrix has the block H for those readings, their errors
/// are (I - H)^-1 times their residuals.
/// </summary>
internal static class DirectionValidation
{
    // The limits were chosen by judgement. With fewer directions, leaving one out says more about the loss of that
    // direction than about new ones.
    private const int FewestDirections = 5;
    private const int FewestLeftOut = 4;
    private const int MostLeftOut = 24;

    // The multiply-adds for all directions, and the readings of one.
    private const double MostWork = 1e10;
    private const int MostReadings = 1500;
    private const double SmallestPivot = 1e-12;

    // A column with less than this share of its size left is explained by those before it.
    private const double DependentShare = 1e-6;

    /// <summary>
    /// How much larger the mean squared error is at a new direction than on a new pattern at a measured one, in the
    /// fit's unit. Any gain and leakage of a direction's own are left out of it. Null when too few directions were
    /// measured.
    /// </summary>
    public static double? Excess(FittedModel fitted, ModelFitter fitter)
    {
        var data = fitted.Data;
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

        var (jacobian, posterior) = fitter.Linearise(fitted);
        var rows = (double)data.Count * data.RealsPerReading / data.Directions.Length;
        var workPerDirection = rows * (jacobian.Size + rows) * (jacobian.Size + rows) / 2;
        var count = (int)Math.Clamp(MostWork / workPerDirection, FewestLeftOut, Math.Min(MostLeftOut, usable.Length));
        var excesses = new List<double>();
        for (var pick = 0; pick < count; pick++)
        {
            // The middle one of each equal part of the directions.
            var readings = usable[((2 * pick) + 1) * usable.Length / (2 * count)];
            var whitened = jacobian.Whitened(Array.ConvertAll(readings, i => data.Samples[i]), posterior.Factor);
            var errors = LeftOutErrors(fitted, readings, whitened, fitter.Work);
            var inliers = Array.FindAll(readings, i => !fitted.Noise.IsOutlier[i]);
            if (inliers.Length > 0)
            {
                Complex[] inlierErrors = [.. errors.Where((_, k) => !fitted.Noise.IsOutlier[readings[k]])];
                var meanSquare = WithoutOwnTerms(fitted, inliers, inlierErrors);
                excesses.Add(meanSquare - inliers.Average(i => fitted.LeaveOneOutSquares[i]));
            }
        }

        return Math.Max(0, excesses.DefaultIfEmpty().Average());
    }

    private static Complex[] LeftOutErrors(FittedModel fitted, int[] readings, MatrixView rows, WorkCounter work)
    {
        var parts = fitted.Data.RealsPerReading;
        var rootWeights = Array.ConvertAll(readings, i => Math.Sqrt(fitted.Noise.Weights[i]));
        var residuals = new double[rows.Rows];
        var complement = MatrixView.Create(rows.Rows, rows.Rows);
        for (var row = 0; row < rows.Rows; row++)
        {
            var error = fitted.Residuals.Errors[readings[row / parts]];
            TensorPrimitives.Multiply(rows.Row(row), rootWeights[row / parts], rows.Row(row));
            residuals[row] = rootWeights[row / parts] * (row % parts == 0 ? error.Real : error.Imaginary);
            complement[row, row] = 1;
        }

        MatrixProduct.Add(complement, -1, rows, rows.Transposed, work.Parallel, lowerOnly: true);
        InverseCholesky.Overwrite(complement, SmallestPivot, work.Parallel);
        var errors = new double[rows.Rows];
        for (var row = 0; row < rows.Rows; row++)
        {
            var factor = complement.Row(row)[..(row + 1)];
            var projection = TensorPrimitives.Dot<double>(factor, residuals.AsSpan(0, row + 1));
            TensorPrimitives.MultiplyAdd(factor, projection, errors.AsSpan(0, row + 1), errors);
        }

        return
        [
            .. rootWeights.Select(
                (rootWeight, k) => new Complex(errors[parts * k], parts == 2 ? errors[(2 * k) + 1] : 0) / rootWeight
            ),
        ];
    }

    // The mean squared error after fitting what only that direction's own readings could have given: its phases, gain
    // and leakage.
    private static double WithoutOwnTerms(FittedModel fitted, int[] readings, Complex[] errors)
    {
        var data = fitted.Data;
        var form = fitted.Form;
        var predicted = Array.ConvertAll(readings, i => fitted.Residuals.Predicted[i]);
        var columns = new List<Complex[]>();
        void AddComplexColumn(Complex[] column) =>
            columns.AddRange([.. column], Array.ConvertAll(column, z => z * Complex.ImaginaryOne));
        if (form.DirectionGains)
        {
            AddComplexColumn(predicted);
        }

        if (form.DirectionGains || form.DirectionLeakage)
        {
            AddComplexColumn(Array.ConvertAll(predicted, _ => Complex.One));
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
            Complex AlongReading(Complex change, int k) => change.TimesConjugate(ComplexMath.Unit(predicted[k])).Real;
            Complex[] visible = data.HasPhase ? column : [.. column.Select(AlongReading)];
            var size = ComplexSpans.Norm(column);
            basis.ForEach(earlier => RemoveAlong(visible, earlier));
            if (ComplexSpans.Norm(visible) > DependentShare * size)
            {
                basis.Add(visible);
                RemoveAlong(errors, visible);
            }
        }

        return errors.Sum(error => error.Power())
            / Math.Max(1, errors.Length - ((double)basis.Count / data.RealsPerReading));
    }

    private static void RemoveAlong(Complex[] vector, Complex[] direction) =>
        ComplexSpans.AddScaled(
            vector,
            -ComplexSpans.Inner(direction, vector).Real / ComplexSpans.Inner(direction, direction).Real,
            direction
        );
}
