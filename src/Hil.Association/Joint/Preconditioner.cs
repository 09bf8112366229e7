using System.Numerics.Tensors;
using Hil.Core.LinearAlgebra;

namespace Hil.Association.Joint;

/// <summary>
/// The inverse of one AP's approximate curvature, stiffness x (E^T E + a diagonal) with E the map to the modes,
/// factored as D (I - W^T W) D. A few modes are a million times stiffer than the rest; without this, most steps would
/// go to balancing them.
/// </summary>
internal sealed class Preconditioner(ReducedOrderAp ap)
{
    /// <summary>Bounds the condition number to what single precision can carry.</summary>
    private const double DampingPerElement = 1e-6;

    /// <summary>
    /// An amplitude in range may leave it during the stage, so it is given part of the penalty's curvature.
    /// </summary>
    private const double PenaltyShare = 0.3;

    /// <summary>A mode that is not this much stiffer than the diagonal is left out.</summary>
    private const float LeastStiffness = 4;

    private readonly float[] _scales = new float[ap.Amplitudes.Values.Length];
    private readonly float[] _work = new float[ap.Amplitudes.Values.Length];
    private readonly float[] _shares = new float[2 * ap.Channel.Rank];
    private readonly float[] _tail = new float[RowMatrix<float>.Padded(2 * ap.Channel.Rank)];
    private readonly RowMatrix<float> _stiff = new(2 * ap.Channel.Rank, ap.Amplitudes.Count);
    private readonly RowMatrix<float> _tails = new(2 * ap.Channel.Rank, 2 * ap.Channel.Rank);
    private int _kept;

    /// <summary>Call after <see cref="ReducedOrderAp.Pull"/>.</summary>
    public void Refresh()
    {
        var amplitudes = ap.Amplitudes;
        var damping = (DampingPerElement * amplitudes.Count) + (PenaltyShare * amplitudes.Penalty);
        for (var n = 0; n < amplitudes.Count; n++)
        {
            _scales[n] = (float)(1 / Math.Sqrt(amplitudes.NoiseCurvature(n) + damping));
        }

        // Gram-Schmidt on the rows of [E D, I] leaves W in the first block, with W^T W = (E D)^T (I + E D^2 E^T)^-1 E
        // D.
        _kept = 0;
        for (var i = 0; i < _shares.Length; i++)
        {
            var row = _stiff[_kept];
            var tail = _tails[_kept];
            var shares = _shares.AsSpan(0, _kept);
            TensorPrimitives.Multiply(ap.Channel.ToModes[i], _scales, row);
            if (TensorPrimitives.SumOfSquares(row) + 1 < LeastStiffness)
            {
                continue;
            }

            _stiff.Project(row, shares);
            _stiff.Combine(shares, _work);
            _tails.Combine(shares, _tail);
            TensorPrimitives.Subtract(row, _work, row);
            TensorPrimitives.Negate(_tail, tail);
            tail[i] = 1;
            if (
                TensorPrimitives.SumOfSquares(row) + TensorPrimitives.SumOfSquares(tail)
                is >= LeastStiffness
                    and var square
            )
            {
                TensorPrimitives.Multiply(row, 1 / MathF.Sqrt(square), row);
                TensorPrimitives.Multiply(tail, 1 / MathF.Sqrt(square), tail);
                _kept++;
            }
        }

        TensorPrimitives.Multiply(_scales, (float)Math.Sqrt(0.5 / ap.Stiffness), _scales);
    }

    public void Apply(Span<float> vector)
    {
        TensorPrimitives.Multiply(vector, _scales, vector);
        _stiff.Project(vector, _shares.AsSpan(0, _kept));
        _stiff.Combine(_shares.AsSpan(0, _kept), _work);
        TensorPrimitives.Subtract(vector, _work, vector);
        TensorPrimitives.Multiply(vector, _scales, vector);
    }
}
