using System.Numerics;
using Hil.Core.Surfaces;

namespace Hil.Core.Responses;

/// <summary>
/// A coupling matrix K: entries that depend only on the offset between two elements of a grid, plus any reciprocal
/// remainder.
/// </summary>
public sealed class MutualCoupling
{
    private readonly int _columns;
    private readonly OffsetCoupling? _offsets;

    /// <summary>Coupling that depends on the offset alone.</summary>
    /// <param name="atOffset">
    /// K for a column offset and a row offset; asked once for every offset, (0, 0) included.
    /// </param>
    public MutualCoupling(Surface surface, CouplingKind kind, Func<int, int, Complex> atOffset)
        : this(surface, kind, new OffsetCoupling(surface, atOffset), null) { }

    internal MutualCoupling(Surface surface, CouplingKind kind, OffsetCoupling? offsets, PairCoupling? pairs)
    {
        _columns = surface.Columns;
        _offsets = offsets is { Terms.Count: > 0 } ? offsets : null;
        Pairs = pairs is { StoredCount: > 0 } ? pairs : null;
        Kind = kind;
    }

    /// <summary>How the matrix acts.</summary>
    public CouplingKind Kind { get; }

    /// <summary>The offsets that couple, with their coefficients. The indexer has the remainder too.</summary>
    public IReadOnlyList<(int Dx, int Dy, Complex Value)> Terms => _offsets?.Terms ?? [];

    /// <summary>The remainder; null when there is none.</summary>
    internal PairCoupling? Pairs { get; }

    internal bool IsZero => _offsets is null && Pairs is null;

    private Dictionary<(int Dx, int Dy), Complex> ByOffset =>
        field ??= Terms.ToDictionary(term => (term.Dx, term.Dy), term => term.Value);

    /// <summary>K[n, m]: what element n receives of a unit wave at element m.</summary>
    public Complex this[int n, int m]
    {
        get
        {
            var dx = (m % _columns) - (n % _columns);
            var dy = (m / _columns) - (n / _columns);
            return ByOffset.GetValueOrDefault((dx, dy)) + (Pairs?[n, m] ?? 0);
        }
    }

    /// <summary>
    /// Any reciprocal matrix, on a surface of at most <see cref="ElementLayout.MaxPositions"/> elements.
    /// </summary>
    /// <param name="between">K[n, m], which is also K[m, n]; asked once for every n and every m from n up.</param>
    public static MutualCoupling Reciprocal(Surface surface, CouplingKind kind, Func<int, int, Complex> between)
    {
        var count = surface.ElementCount;
        ArgumentOutOfRangeException.ThrowIfGreaterThan(count, ElementLayout.MaxPositions, nameof(surface));
        var matrix = new Complex[count * count];
        for (var n = 0; n < count; n++)
        {
            for (var m = n; m < count; m++)
            {
                var entry = between(n, m);
                matrix[(n * count) + m] = entry;
                matrix[(m * count) + n] = entry;
            }
        }

        return new MutualCoupling(surface, kind, null, new PairCoupling(count, matrix));
    }

    /// <summary>K x.</summary>
    internal Complex[] Multiply(ReadOnlySpan<Complex> x) => WithPairs(_offsets?.Multiply(x), x);

    /// <summary>K^T x.</summary>
    internal Complex[] MultiplyTransposed(ReadOnlySpan<Complex> x) => WithPairs(_offsets?.MultiplyTransposed(x), x);

    private Complex[] WithPairs(Complex[]? ofOffsets, ReadOnlySpan<Complex> x)
    {
        var product = ofOffsets ?? new Complex[x.Length];
        Pairs?.AddProduct(x, product);
        return product;
    }
}
