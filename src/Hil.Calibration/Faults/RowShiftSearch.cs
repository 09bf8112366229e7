using System.Numerics.Tensors;
using Hil.Calibration.Estimation;
using Hil.Core.Kernels;
using MathNet.Numerics.Statistics;

namespace Hil.Calibration.Faults;

/// <summary>
/// Finds runs of readings that belong to a neighbouring row's pattern, by the Viterbi algorithm. The state is the shift
/// in rows, and each change of state has a cost.
/// </summary>
internal static class RowShiftSearch
{
    private const int MostRows = 3;

    // The costs were chosen by judgement. A change of shift costs about what six readings gain by being put right.
    private const double CostOfChange = 20;
    private const double CostWithoutPattern = 2;
    private const double MostCostOfReading = 5;

    /// <summary>The correction that realigns the readings. Null when every reading is in step.</summary>
    public static FileCorrection? Find(FittedModel fitted)
    {
        var data = fitted.Data;
        var predicted = fitted.Residuals.Predicted;
        var medianSquare = fitted.Residuals.Errors.Select(error => error.Power()).Median() + NoiseFit.Floor;

        // A logarithm, so that one wild reading cannot pay for a change of shift.
        double Cost(int i, int rows)
        {
            var patternRow = i - rows;
            if (patternRow < 0 || patternRow >= data.Count)
            {
                return CostWithoutPattern;
            }

            var square = data.Residual(i, predicted[patternRow]).Power();
            return Math.Min(MostCostOfReading, Math.Log(1 + (square / medianSquare)));
        }

        int[] shifts = [.. Enumerable.Range(-MostRows, (2 * MostRows) + 1)];
        var totals = Array.ConvertAll(shifts, rows => rows == 0 ? 0 : CostOfChange / 2);
        var cameFrom = new byte[data.Count, shifts.Length];
        for (var i = 0; i < data.Count; i++)
        {
            var cheapest = TensorPrimitives.IndexOfMin<double>(totals);
            var afterChange = totals[cheapest] + CostOfChange;
            for (var state = 0; state < shifts.Length; state++)
            {
                cameFrom[i, state] = (byte)(afterChange < totals[state] ? cheapest : state);
                totals[state] = Math.Min(totals[state], afterChange) + Cost(i, shifts[state]);
            }
        }

        // The best path is followed backwards. Before the first reading the shift is zero, which is state MostRows.
        var changes = new List<FileCorrection.RowShift>();
        var current = TensorPrimitives.IndexOfMin<double>(totals);
        for (var i = data.Count - 1; i >= 0; i--)
        {
            var before = i == 0 ? MostRows : cameFrom[i, current];
            if (before != current)
            {
                changes.Insert(0, new FileCorrection.RowShift(i, shifts[current]));
            }

            current = before;
        }

        return changes.Count == 0 ? null : new FileCorrection(FileFault.OutOfStep) { Shifts = [.. changes] };
    }
}
