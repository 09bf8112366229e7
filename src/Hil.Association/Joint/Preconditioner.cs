using Hil.Core.LinearAlgebra;

namespace Hil.Association.Joint;

/// <summary>
/// The inverse of one AP's approximate Hessian, 2 c (E^T E + a diagonal), with E the map to the modes and c the noise
/// sensitivity. The Woodbury identity factors it as D (I - W^T W) D. A few modes have a million times the curvature of
/// the rest; without this, most iterations would go to balancing them. The constants were chosen by judgement.
/// </summary>
internal sealed class Preconditioner(ReducedOrderAp ap)
{
    /// <summary>Bounds the condition number to what single precision can carry.</summary>
    private const double DampingPerElement = 1e-6;

    /// <summary>
    /// An amplitude in range may leave it during the step, so it is given part of the penalty's curvature.
    /// </summary>
    private const double PenaltyShare = 0.3;

    /// <summary>A mode that has not this many times the diagonal's curvature is left out.</summary>
    private const float MinRelativeCurvature = 4;

    /// <summary>The diagonal of D.</summary>
    private readonly float[] _scales = new float[ap.Amplitudes.Values.Length];
    private readonly float[] _work = new float[ap.Amplitudes.Values.Length];
    private readonly float[] _projections = new float[2 * ap.Channel.Rank];
    private readonly float[] _identityWork = new float[RowMatrix<float>.Padded(2 * ap.Channel.Rank)];

    /// <summary>W.</summary>
    private readonly RowMatrix<float> _lowRank = new(2 * ap.Channel.Rank, ap.Amplitudes.Count);
    private readonly RowMatrix<float> _identityBlock = new(2 * ap.Channel.Rank, 2 * ap.Channel.Rank);
    private int _rowCount;

    /// <summary>
    /// Factors the Hessian at the present amplitudes. Call it after <see cref="ApOutput.Differentiate"/>.
    /// </summary>
    public void Refresh()
    {
        var amplitudes = ap.Amplitudes;
        var damping = (DampingPerElement * amplitudes.Count) + (PenaltyShare * amplitudes.Penalty);
        for (var n = 0; n < amplitudes.Count; n++)
        {
            _scales[n] = (float)(1 / Math.Sqrt(amplitudes.NoiseCurvature(n) + damping));
        }

        // Gram-Schmidt on the rows of [E D, I] leaves W in the first block,
        // with W^T W = (E D)^T (I + E D^2 E^T)^-1 E D.
        _rowCount = 0;
        for (var i = 0; i < _projections.Length; i++)
        {
            var row = _lowRank[_rowCount];
            var identityRow = _identityBlock[_rowCount];
            var projections = _projections.AsSpan(0, _rowCount);
            FloatSpans.Multiply(ap.Channel.ToModes[i], _scales, row);
            if (FloatSpans.SumOfSquares(row) + 1 < MinRelativeCurvature)
            {
                continue;
            }

            _lowRank.Project(row, projections);
            _lowRank.Combine(projections, _work);
            _identityBlock.Combine(projections, _identityWork);
            FloatSpans.Subtract(row, _work, row);
            FloatSpans.Multiply(_identityWork, -1, identityRow);
            identityRow[i] = 1;
            var squaredNorm = FloatSpans.SumOfSquares(row) + FloatSpans.SumOfSquares(identityRow);
            if (squaredNorm >= MinRelativeCurvature)
            {
                FloatSpans.Multiply(row, 1 / MathF.Sqrt(squaredNorm), row);
                FloatSpans.Multiply(identityRow, 1 / MathF.Sqrt(squaredNorm), identityRow);
                _rowCount++;
            }
        }

        FloatSpans.Multiply(_scales, (float)Math.Sqrt(0.5 / ap.Output.NoiseSensitivity), _scales);
    }

    /// <summary>Multiplies the vector by the inverse Hessian, in place.</summary>
    public void Apply(Span<float> vector)
    {
        FloatSpans.Multiply(vector, _scales, vector);
        _lowRank.Project(vector, _projections.AsSpan(0, _rowCount));
        _lowRank.Combine(_projections.AsSpan(0, _rowCount), _work);
        FloatSpans.Subtract(vector, _work, vector);
        FloatSpans.Multiply(vector, _scales, vector);
    }
}
