using System.Numerics;
using Hil.Core.LinearAlgebra;
using Hil.Core.Responses;
using Hil.Core.Surfaces;

namespace Hil.Calibration.Models.Couplings;

/// <summary>
/// Builds the coupling matrix K from the unknowns of a <see cref="CouplingForm"/>, and gives its derivatives. The
/// unknowns are in this order: coupling by offset, each pair structure, the elements' strengths, and the columns of U
/// in the low-rank part U U^T.
/// </summary>
internal sealed class CouplingBasis
{
    // The variance that a new unknown is expected to have: between nearest neighbours, in a structure, and in a
    // low-rank factor. Chosen by judgement.
    private const double NeighbourVariance = 3e-3;
    private const double StructureVariance = 1e-4;
    private const double FactorVariance = 1e-2;

    // The multiply-adds that take as long as one entry of K does, in a product and in the derivatives.
    private const double ProductWorkPerEntry = 30;
    private const double DerivativeWorkPerEntry = 100;

    private readonly Surface _surface;
    private readonly CouplingForm _form;
    private readonly OffsetBasis? _offsets;
    private readonly PairBasis? _distances;
    private readonly List<(PairBasis Basis, Range Unknowns, bool IsScaled)> _pairs = [];
    private readonly Range _strengths;

    public CouplingBasis(Surface surface, PairBases bases, CouplingForm form)
    {
        _surface = surface;
        _form = form;
        _offsets = surface.Layout.ElementGrid is null ? null : new OffsetBasis(surface, form);
        _distances = _offsets is null ? bases.ByDistance(form) : null;
        Count = _offsets?.Count ?? 0;
        if (_distances is not null)
        {
            _pairs.Add((_distances, Take(_distances.Count), false));
        }

        foreach (var structure in form.Structures)
        {
            var basis = bases.Of(structure);
            var isScaled = form.Scaled && structure is not (PairStructure.WithinRows or PairStructure.Free);
            _pairs.Add((basis, Take(basis.Count), isScaled));
        }

        _strengths = Take(form.Scaled ? Elements : 0);
        LowRank = Take(form.Rank * Elements);
        var entries = _pairs.Select(part => part.Basis.EntryCount).DefaultIfEmpty().ToArray();
        var convolutionWork = _offsets?.ConvolutionWork ?? 0;
        var matrixEntries = form.Rank > 0 ? Elements * Elements : Math.Min(Elements * Elements, 2 * entries.Max());
        ProductWork = convolutionWork + (ProductWorkPerEntry * matrixEntries);
        DerivativeWork = (2 * convolutionWork) + (DerivativeWorkPerEntry * entries.Sum());
    }

    public int Count { get; private set; }

    /// <summary>U, column after column.</summary>
    public Range LowRank { get; }

    /// <summary>Multiply-adds that take as long as one product with K.</summary>
    public double ProductWork { get; }

    /// <summary>Multiply-adds that take as long as one call of <see cref="Differentiate"/>.</summary>
    public double DerivativeWork { get; }

    private int Elements => _surface.ElementCount;

    /// <summary>The unknowns that are expected to be of one size, with a guess of their variance.</summary>
    public IEnumerable<(int[] Unknowns, double Variance)> Families()
    {
        foreach (var band in Enumerable.Range(0, _offsets?.Count ?? 0).GroupBy(i => _offsets!.BandOf(i)))
        {
            yield return ([.. band], NeighbourVariance / (band.Key < 0 ? 1 + _form.Rings : Math.Pow(2, band.Key)));
        }

        foreach (var (basis, unknowns, _) in _pairs)
        {
            foreach (var band in ModelLayout.Indices(unknowns).GroupBy(i => basis.BandOf(i - unknowns.Start.Value)))
            {
                yield return ([.. band], basis == _distances ? NeighbourVariance : StructureVariance);
            }
        }

        yield return ([.. ModelLayout.Indices(_strengths)], FactorVariance);
        yield return ([.. ModelLayout.Indices(LowRank)], FactorVariance);
    }

    public MutualCoupling ToCoupling(ReadOnlySpan<Complex> unknowns)
    {
        var offsets = _offsets?.ToCoupling(unknowns[.._offsets.Count]);
        if (_pairs.Count == 0 && _form.Rank == 0)
        {
            return new MutualCoupling(_surface, _form.Kind, offsets, null);
        }

        var matrix = ScaledMatrix(unknowns);
        foreach (var (basis, own, _) in _pairs.Where(part => !part.IsScaled))
        {
            basis.AddTo(matrix, Elements, unknowns[own]);
        }

        for (var k = 0; k < _form.Rank; k++)
        {
            var column = unknowns[LowRank].Slice(k * Elements, Elements);
            for (var n = 0; n < Elements; n++)
            {
                ComplexSpans.AddScaled(matrix.AsSpan(n * Elements, Elements), column[n], column);
            }
        }

        return new MutualCoupling(_surface, _form.Kind, offsets, new PairCoupling(Elements, matrix));
    }

    /// <summary>The unknowns that come closest to another basis's.</summary>
    public void Approximate(CouplingBasis other, ReadOnlySpan<Complex> theirs, Span<Complex> unknowns)
    {
        _offsets?.Approximate(other._offsets!, theirs, unknowns);
        if (_distances is not null)
        {
            var matrix = new Complex[Elements * Elements];
            other._distances!.AddTo(matrix, Elements, theirs);
            _distances.Approximate(matrix, Elements, unknowns[.._distances.Count]);
        }

        theirs[other._strengths].TryCopyTo(unknowns[_strengths]);
        foreach (var (basis, own, _) in _pairs)
        {
            foreach (var (_, shared, _) in other._pairs.Where(part => part.Basis == basis))
            {
                theirs[shared].CopyTo(unknowns[own]);
            }
        }

        theirs[other.LowRank][..(Math.Min(_form.Rank, other._form.Rank) * Elements)].CopyTo(unknowns[LowRank]);
    }

    /// <summary>Multiplies K by a factor.</summary>
    public void Scale(Span<Complex> unknowns, Complex factor)
    {
        var root = Complex.Sqrt(factor);
        for (var i = 0; i < unknowns.Length; i++)
        {
            // K is linear in the unknowns before the strengths, and quadratic in U.
            var laterFactor = i < LowRank.Start.Value ? Complex.One : root;
            unknowns[i] *= i < _strengths.Start.Value ? factor : laterFactor;
        }
    }

    /// <summary>The part of K that the elements' strengths scale. Null when they have none.</summary>
    public PairCoupling? ScaledPart(ReadOnlySpan<Complex> unknowns) =>
        _form.Scaled ? new PairCoupling(Elements, ScaledMatrix(unknowns)) : null;

    /// <summary>Fills in the derivative of factor left^T K right in each unknown. The span must hold zeros.</summary>
    /// <param name="scaledPart">The result of <see cref="ScaledPart"/>.</param>
    public void Differentiate(
        Complex[] left,
        Complex[] right,
        Complex factor,
        ReadOnlySpan<Complex> unknowns,
        PairCoupling? scaledPart,
        Span<Complex> derivatives
    )
    {
        _offsets?.Differentiate(left, right, factor, derivatives);
        if (Count == _offsets?.Count)
        {
            return;
        }

        var scaled = new Complex[Elements];
        ComplexSpans.AddScaled(scaled, factor, left);
        var strengths = Strengths(unknowns);
        foreach (var (basis, own, isScaled) in _pairs)
        {
            var basisLeft = isScaled ? ComplexSpans.Multiply(scaled, strengths) : scaled;
            var basisRight = isScaled ? ComplexSpans.Multiply(right, strengths) : right;
            basis.Differentiate(basisLeft, basisRight, derivatives[own]);
        }

        if (scaledPart is not null)
        {
            DifferentiateStrengths(scaled, right, strengths, scaledPart, derivatives[_strengths]);
        }

        for (var k = 0; k < _form.Rank; k++)
        {
            var column = unknowns[LowRank].Slice(k * Elements, Elements);
            var columnDerivatives = derivatives[LowRank].Slice(k * Elements, Elements);
            ComplexSpans.AddScaled(columnDerivatives, ComplexSpans.Dot(column, right), scaled);
            ComplexSpans.AddScaled(columnDerivatives, ComplexSpans.Dot(column, scaled), right);
        }
    }

    // With P = S P0 S, the derivative of left^T P right in s_n is (left_n (P right)_n + right_n (P left)_n) / s_n.
    private static void DifferentiateStrengths(
        Complex[] left,
        Complex[] right,
        Complex[] strengths,
        PairCoupling part,
        Span<Complex> derivatives
    )
    {
        var timesLeft = new Complex[left.Length];
        var timesRight = new Complex[left.Length];
        part.AddProduct(left, timesLeft);
        part.AddProduct(right, timesRight);
        var mean = Complex.Zero;
        for (var n = 0; n < left.Length; n++)
        {
            derivatives[n] = ((left[n] * timesRight[n]) + (right[n] * timesLeft[n])) / strengths[n];
            mean += derivatives[n] / left.Length;
        }

        foreach (ref var derivative in derivatives)
        {
            derivative -= mean;
        }
    }

    // Their mean is 1, since a common factor belongs to the structures.
    private Complex[] Strengths(ReadOnlySpan<Complex> unknowns)
    {
        var deviations = unknowns[_strengths].ToArray();
        var mean = deviations.Aggregate(Complex.Zero, Complex.Add) / Elements;
        return Array.ConvertAll(deviations, deviation => 1 + deviation - mean);
    }

    private Complex[] ScaledMatrix(ReadOnlySpan<Complex> unknowns)
    {
        var matrix = new Complex[Elements * Elements];
        foreach (var (basis, own, _) in _pairs.Where(part => part.IsScaled))
        {
            basis.AddTo(matrix, Elements, unknowns[own]);
        }

        var strengths = Strengths(unknowns);
        for (var i = 0; _form.Scaled && i < matrix.Length; i++)
        {
            matrix[i] *= strengths[i / Elements] * strengths[i % Elements];
        }

        return matrix;
    }

    private Range Take(int length)
    {
        var start = Count;
        Count += length;
        return start..Count;
    }
}
