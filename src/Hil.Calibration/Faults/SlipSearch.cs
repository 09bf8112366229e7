using System.Numerics.Tensors;
using Hil.Calibration.Estimation;
using Hil.Core.Kernels;
using MathNet.Numerics.Statistics;

namespace Hil.Calibration.Faults;

/// <summary>
/// Finds stretches of readings that belong to a neighbouring row's pattern, as the cheapest path through the rows
/// (Viterbi).
/// </summary>
internal static class SlipSearch
{
    private const int MostRows = 3;

    // In the unit of the cost below: about what six readings gain by being put right.
    private const double CostOfASlip = 20;

    /// <summary>Null when every reading is in step.</summary>
    public static Correction? Find(Estimate estimate)
    {
        var data = estimate.Data;
        var predicted = estimate.Residuals.Predicted;
        var typical = estimate.Residuals.Errors.Select(error => error.Power()).Median() + NoiseFit.Floor;

        // A logarithm, so that one wild reading cannot pay for a slip. A reading without a pattern costs what a poor
        // one does.
        double Cost(int i, int rows) =>
            i - rows < 0 || i - rows >= data.Count
                ? 2
                : Math.Min(5, Math.Log(1 + (data.Residual(i, predicted[i - rows]).Power() / typical)));
        int[] shifts = [.. Enumerable.Range(-MostRows, (2 * MostRows) + 1)];
        var totals = Array.ConvertAll(shifts, rows => rows == 0 ? 0 : CostOfASlip / 2);
        var cameFrom = new byte[data.Count, shifts.Length];
        for (var i = 0; i < data.Count; i++)
        {
            var cheapest = TensorPrimitives.IndexOfMin<double>(totals);
            var afterSlip = totals[cheapest] + CostOfASlip;
            for (var state = 0; state < shifts.Length; state++)
            {
                cameFrom[i, state] = (byte)(afterSlip < totals[state] ? cheapest : state);
                totals[state] = Math.Min(totals[state], afterSlip) + Cost(i, shifts[state]);
            }
        }

        var slips = new List<Correction.Slip>();
        var current = TensorPrimitives.IndexOfMin<double>(totals);
        for (var i = data.Count - 1; i >= 0; i--)
        {
            var before = i == 0 ? MostRows : cameFrom[i, current];
            if (before != current)
            {
                slips.Insert(0, new Correction.Slip(i, shifts[current]));
            }

            current = before;
        }

        return slips.Count == 0 ? null : new Correction(FileFault.OutOfStep) { Slips = [.. slips] };
    }
}
