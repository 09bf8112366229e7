using System.Buffers;
using System.Numerics;
using Hil.Core.LinearAlgebra;
using Hil.Core.Surfaces;

namespace Hil.Core.Responses;

/// <summary>
/// A coupling matrix whose entry K[n, m] depends only on the offset from element n to element m. A product with it is a
/// two-dimensional convolution, done by FFT on a grid that is padded so that nothing wraps round.
/// </summary>
internal sealed class OffsetCoupling
{
    private readonly int _columns;
    private readonly (int Dx, int Dy, Complex Value)[] _terms;
    private readonly GridFourier _fourier;
    private readonly Complex[] _spectrum;
    private readonly Complex[] _transposedSpectrum;

    /// <param name="atOffset">
    /// K for a column offset and a row offset; asked once for every offset, (0, 0) included.
    /// </param>
    public OffsetCoupling(Surface surface, Func<int, int, Complex> atOffset)
    {
        _columns = surface.Columns;
        _terms =
        [
            .. from dy in Enumerable.Range(1 - surface.Rows, (2 * surface.Rows) - 1)
            from dx in Enumerable.Range(1 - _columns, (2 * _columns) - 1)
            let value = atOffset(dx, dy)
            where value != Complex.Zero
            select (dx, dy, value),
        ];
        _fourier = new GridFourier(
            _columns + _terms.Select(t => Math.Abs(t.Dx)).DefaultIfEmpty().Max(),
            surface.Rows + _terms.Select(t => Math.Abs(t.Dy)).DefaultIfEmpty().Max()
        );
        _spectrum = Spectrum(-1);
        _transposedSpectrum = Spectrum(1);
    }

    /// <summary>The offsets that couple, with their coefficients.</summary>
    public IReadOnlyList<(int Dx, int Dy, Complex Value)> Terms => _terms;

    /// <summary>K x.</summary>
    public Complex[] Multiply(ReadOnlySpan<Complex> x) => Convolve(x, _spectrum);

    /// <summary>K^T x.</summary>
    public Complex[] MultiplyTransposed(ReadOnlySpan<Complex> x) => Convolve(x, _transposedSpectrum);

    /// <summary>The FFT of the terms, mirrored for sign -1, with the inverse transform's scaling included.</summary>
    private Complex[] Spectrum(int sign)
    {
        var kernel = new Complex[_fourier.Size];
        var spectrum = new Complex[_fourier.Size];
        foreach (var (dx, dy, value) in _terms)
        {
            // The sides are powers of two, so the masks wrap negative offsets round.
            var row = (sign * dy) & (_fourier.Height - 1);
            var column = (sign * dx) & (_fourier.Width - 1);
            kernel[(row * _fourier.Width) + column] = value / _fourier.Size;
        }

        _fourier.Forward(kernel, _fourier.Width, spectrum);
        return spectrum;
    }

    private Complex[] Convolve(ReadOnlySpan<Complex> x, Complex[] spectrum)
    {
        var scratch = ArrayPool<Complex>.Shared.Rent(_fourier.Size);
        var y = new Complex[x.Length];
        _fourier.Forward(x, _columns, scratch);
        ComplexSpans.Multiply(spectrum, scratch, scratch);
        _fourier.Inverse(scratch, y, _columns);
        ArrayPool<Complex>.Shared.Return(scratch);
        return y;
    }
}
