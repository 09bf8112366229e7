using System.Buffers;
using System.Numerics;
using System.Runtime.CompilerServices;

namespace Hil.Core.LinearAlgebra;

/// <summary>
/// The two-dimensional FFT of a zero-padded grid, for convolutions. Each butterfly works on whole rows, so it is all
/// vector instructions, and spectra stay transposed and in bit-reversed order, which a product does not mind.
/// </summary>
internal sealed class GridFourier
{
    private readonly Complex[] _twiddles;

    public GridFourier(int leastWidth, int leastHeight)
    {
        Width = (int)BitOperations.RoundUpToPowerOf2((uint)leastWidth);
        Height = (int)BitOperations.RoundUpToPowerOf2((uint)Math.Max(2, leastHeight));
        var longest = Math.Max(Width, Height);
        _twiddles =
        [
            .. Enumerable
                .Range(0, longest / 2)
                .Select(k => Complex.FromPolarCoordinates(1, -2 * Math.PI * k / longest)),
        ];
    }

    public int Width { get; }

    public int Height { get; }

    public int Size => Width * Height;

    /// <summary>Fills the first <see cref="Size"/> entries of <paramref name="spectrum"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Forward(ReadOnlySpan<Complex> grid, int columns, Span<Complex> spectrum)
    {
        var stride = columns + (columns % 2);
        var scratch = ArrayPool<Complex>.Shared.Rent(Height * stride);
        scratch.AsSpan(0, Height * stride).Clear();
        for (var row = 0; row * columns < grid.Length; row++)
        {
            grid.Slice(row * columns, columns).CopyTo(scratch.AsSpan(row * stride));
        }

        Transform(scratch, Height, stride, inverse: false);
        Transpose(scratch, stride, spectrum, Height, Height, columns);
        spectrum[(columns * Height)..Size].Clear();
        Transform(spectrum, Width, Height, inverse: false);
        ArrayPool<Complex>.Shared.Return(scratch);
    }

    /// <summary>
    /// The first rows and columns of <see cref="Size"/> times the inverse. It overwrites the spectrum.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Inverse(Span<Complex> spectrum, Span<Complex> grid, int columns)
    {
        var stride = columns + (columns % 2);
        var scratch = ArrayPool<Complex>.Shared.Rent(Height * stride);
        if (stride != columns)
        {
            scratch.AsSpan(0, Height * stride).Clear();
        }

        Transform(spectrum, Width, Height, inverse: true);
        Transpose(spectrum, Height, scratch, stride, columns, Height);
        Transform(scratch, Height, stride, inverse: true);
        for (var row = 0; row * columns < grid.Length; row++)
        {
            scratch.AsSpan(row * stride, columns).CopyTo(grid[(row * columns)..]);
        }

        ArrayPool<Complex>.Shared.Return(scratch);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Transpose(
        ReadOnlySpan<Complex> from,
        int fromStride,
        Span<Complex> to,
        int toStride,
        int rows,
        int columns
    )
    {
        for (var column = 0; column < columns; column++)
        {
            var line = to.Slice(column * toStride, rows);
            for (var row = 0; row < line.Length; row++)
            {
                line[row] = from[(row * fromStride) + column];
            }
        }
    }

    // Down the rows: decimation in frequency forwards, and in time backwards.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Transform(Span<Complex> data, int rows, int stride, bool inverse)
    {
        var pairs = ComplexSpans.Pairs(data[..(rows * stride)]);
        var length = stride / 2;
        for (var stage = 1; stage < rows; stage *= 2)
        {
            var half = inverse ? stage : rows / (2 * stage);
            var step = _twiddles.Length / half;
            var distance = half * length;
            for (var k = 0; k < half; k++)
            {
                var (re, im) = ComplexSpans.Spread(_twiddles[k * step]);
                for (var start = k * length; start < pairs.Length; start += 2 * distance)
                {
                    var upper = pairs.Slice(start, length);
                    var lower = pairs.Slice(start + distance, upper.Length);
                    if (inverse)
                    {
                        for (var i = 0; i < upper.Length; i++)
                        {
                            var a = upper[i];
                            var b = ComplexSpans.Times(lower[i], re, -im);
                            upper[i] = a + b;
                            lower[i] = a - b;
                        }
                    }
                    else
                    {
                        for (var i = 0; i < upper.Length; i++)
                        {
                            var a = upper[i];
                            var b = lower[i];
                            upper[i] = a + b;
                            lower[i] = ComplexSpans.Times(a - b, re, im);
                        }
                    }
                }
            }
        }
    }
}
