using System.Numerics;
using System.Runtime.CompilerServices;
using Hil.Core.Kernels;
using Hil.Core.LinearAlgebra;

namespace Hil.Calibration.Models.Couplings;

/// <summary>
/// A symmetric matrix in which each pair of elements takes one unknown from each of a few tables, times a known weight.
/// Its diagonal has no mean: coupling that every element has to itself is part of the level curve.
/// </summary>
internal sealed class PairBasis
{
    private readonly Entry[] _entries;
    private readonly int[] _bands;
    private readonly (int Unknown, Complex Share)[] _traces;
    private readonly bool _isWeighted;

    /// <param name="tables">
    /// Each gives the class of a pair n, m with n at most m, or null where it has no entry.
    /// </param>
    public PairBasis(int elements, params Func<int, int, PairClass?>[] tables)
    {
        var unknowns = new Dictionary<(int Table, int Band, int, int), int>();
        var entries = new List<Entry>();
        foreach (var (table, classOf) in tables.Index())
        {
            for (var n = 0; n < elements; n++)
            {
                for (var m = n; m < elements; m++)
                {
                    if (classOf(n, m) is { } pairClass)
                    {
                        var key = (table, pairClass.Band, pairClass.First, pairClass.Second);
                        unknowns.TryAdd(key, unknowns.Count);
                        entries.Add(new Entry(n, m, unknowns[key], pairClass.Weight));
                    }
                }
            }
        }

        const int BandsInATable = 32;
        _entries = [.. entries];
        var inOrder = unknowns.OrderBy(unknown => unknown.Value).Select(unknown => unknown.Key);
        _bands = [.. inOrder.Select(unknown => (unknown.Table * BandsInATable) + unknown.Band)];
        _traces = [.. from entry in entries where entry.N == entry.M select (entry.Unknown, entry.Weight / elements)];
        _isWeighted = entries.Exists(entry => entry.Weight != 1);
    }

    public int Count => _bands.Length;

    public int EntryCount => _entries.Length;

    /// <summary>The band of an unknown. Those in one band are expected to be of one size.</summary>
    public int BandOf(int unknown) => _bands[unknown];

    /// <summary>Adds this part to a matrix that is stored row after row.</summary>
    public void AddTo(Span<Complex> matrix, int elements, ReadOnlySpan<Complex> unknowns)
    {
        foreach (var (n, m, unknown, weight) in _entries)
        {
            var value = weight * unknowns[unknown];
            matrix[(n * elements) + m] += value;
            matrix[(m * elements) + n] += n == m ? 0 : value;
        }

        var meanDiagonal = Complex.Zero;
        foreach (var (unknown, share) in _traces)
        {
            meanDiagonal += share * unknowns[unknown];
        }

        for (var n = 0; n < elements; n++)
        {
            matrix[n * (elements + 1)] -= meanDiagonal;
        }
    }

    /// <summary>The unknowns of a basis of one table that come closest to a matrix.</summary>
    public void Approximate(ReadOnlySpan<Complex> matrix, int elements, Span<Complex> unknowns)
    {
        var norms = new double[Count];
        unknowns.Clear();
        foreach (var (n, m, unknown, weight) in _entries)
        {
            unknowns[unknown] += matrix[(n * elements) + m].TimesConjugate(weight);
            norms[unknown] += weight.Power();
        }

        for (var i = 0; i < norms.Length; i++)
        {
            unknowns[i] /= norms[i];
        }
    }

    /// <summary>Adds the derivative of left^T K right in each unknown.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Differentiate(ReadOnlySpan<Complex> left, ReadOnlySpan<Complex> right, Span<Complex> derivatives)
    {
        foreach (ref readonly var entry in _entries.AsSpan())
        {
            var product = left[entry.N] * right[entry.M];
            if (entry.N != entry.M)
            {
                product += left[entry.M] * right[entry.N];
            }

            derivatives[entry.Unknown] += _isWeighted ? entry.Weight * product : product;
        }

        var identityDerivative = ComplexSpans.Dot(left, right);
        foreach (var (unknown, share) in _traces)
        {
            derivatives[unknown] -= share * identityDerivative;
        }
    }

    private readonly record struct Entry(int N, int M, int Unknown, Complex Weight);
}
