using System.Numerics;
using Hil.Core.Surfaces;

namespace Hil.Core.Responses;

/// <summary>A coupling matrix whose entry K[n, m] depends only on the offset from element n to element m.</summary>
public sealed class MutualCoupling
{
    private readonly int _columns;
    private readonly int _rows;
    private readonly (int Dx, int Dy, Complex Value)[] _terms;

    /// <param name="atOffset">K for a column offset and a row offset; asked once for every offset, (0, 0) included.</param>
    public MutualCoupling(Surface surface, CouplingKind kind, Func<int, int, Complex> atOffset)
    {
        (_columns, _rows, Kind) = (surface.Columns, surface.Rows, kind);
        _terms =
        [
            .. from dy in Enumerable.Range(1 - _rows, (2 * _rows) - 1)
               from dx in Enumerable.Range(1 - _columns, (2 * _columns) - 1)
               let value = atOffset(dx, dy)
               where value != Complex.Zero
               select (dx, dy, value),
        ];
    }

    public CouplingKind Kind { get; }

    /// <summary>The offsets that couple, with their coefficients.</summary>
    public IReadOnlyList<(int Dx, int Dy, Complex Value)> Terms => _terms;

    /// <summary>K x.</summary>
    internal Complex[] Multiply(ReadOnlySpan<Complex> x) => Apply(x, 1);

    /// <summary>K^T x.</summary>
    internal Complex[] MultiplyTransposed(ReadOnlySpan<Complex> x) => Apply(x, -1);

    private Complex[] Apply(ReadOnlySpan<Complex> x, int sign)
    {
        var y = new Complex[x.Length];
        foreach (var (termDx, termDy, value) in _terms)
        {
            var (dx, dy) = (sign * termDx, sign * termDy);
            for (var row = Math.Max(0, -dy); row < Math.Min(_rows, _rows - dy); row++)
            {
                for (var column = Math.Max(0, -dx); column < Math.Min(_columns, _columns - dx); column++)
                {
                    y[(row * _columns) + column] += value * x[((row + dy) * _columns) + column + dx];
                }
            }
        }

        return y;
    }
}
