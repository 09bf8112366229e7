using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace Hil.Core.LinearAlgebra;

/// <summary>Arithmetic on spans of complex numbers, two at a time.</summary>
internal static class ComplexSpans
{
    /// <summary>The sum of a b.</summary>
    public static Complex Dot(ReadOnlySpan<Complex> a, ReadOnlySpan<Complex> b) => Sum(a, b, 1);

    /// <summary>The sum of conj(a) b.</summary>
    public static Complex Inner(ReadOnlySpan<Complex> a, ReadOnlySpan<Complex> b) => Sum(a, b, -1);

    public static double Norm(ReadOnlySpan<Complex> a) => Math.Sqrt(Inner(a, a).Real);

    /// <summary>y += factor x.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void AddScaled(Span<Complex> y, Complex factor, ReadOnlySpan<Complex> x)
    {
        var (re, im) = Spread(factor);
        var xs = Pairs(x);
        var ys = Pairs(y);
        for (var i = 0; i < xs.Length; i++)
        {
            ys[i] += Times(xs[i], re, im);
        }

        if (x.Length % 2 == 1)
        {
            y[x.Length - 1] += factor * x[^1];
        }
    }

    /// <summary>x *= factor.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Scale(Span<Complex> x, Complex factor)
    {
        var (re, im) = Spread(factor);
        foreach (ref var pair in Pairs(x))
        {
            pair = Times(pair, re, im);
        }

        if (x.Length % 2 == 1)
        {
            x[^1] *= factor;
        }
    }

    /// <summary>x = factor conj(x). A zero stays +0, which <see cref="MatrixProduct"/> skips.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void ConjugateAndScale(Span<Complex> x, Complex factor)
    {
        var (re, im) = Spread(factor);
        var signs = Vector256.Create(1.0, -1, 1, -1);
        foreach (ref var pair in Pairs(x))
        {
            var product = Times(pair * signs, re, im);
            pair = Vector256.AndNot(product, Vector256.IsZero(product));
        }

        if (x.Length % 2 == 1 && x[^1] != Complex.Zero)
        {
            x[^1] = factor * Complex.Conjugate(x[^1]);
        }
    }

    /// <summary>product = a b, entry by entry. It may be either factor.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Multiply(ReadOnlySpan<Complex> a, ReadOnlySpan<Complex> b, Span<Complex> product)
    {
        var left = Pairs(a);
        var right = Pairs(b);
        var products = Pairs(product);
        for (var i = 0; i < left.Length; i++)
        {
            var im = Vector256.Shuffle(right[i], Vector256.Create(1, 1, 3, 3)) * Vector256.Create(-1.0, 1, -1, 1);
            products[i] = Times(left[i], Vector256.Shuffle(right[i], Vector256.Create(0, 0, 2, 2)), im);
        }

        if (a.Length % 2 == 1)
        {
            product[a.Length - 1] = a[^1] * b[a.Length - 1];
        }
    }

    public static Complex[] Multiply(ReadOnlySpan<Complex> a, ReadOnlySpan<Complex> b)
    {
        var product = new Complex[a.Length];
        Multiply(a, b, product);
        return product;
    }

    /// <summary>
    /// One step of Gaussian elimination on a square matrix that is stored row after row. The multipliers take the place
    /// of the entries below the pivot.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Eliminate(Span<Complex> matrix, int size, int step, Complex inversePivot)
    {
        var remaining = size - step - 1;
        var pivotRow = matrix.Slice((step * size) + step + 1, remaining);
        var pivotPairs = Pairs(pivotRow);
        for (var row = step + 1; row < size; row++)
        {
            var multiplier = matrix[(row * size) + step] * inversePivot;
            matrix[(row * size) + step] = multiplier;
            var (re, im) = Spread(-multiplier);
            var rest = matrix.Slice((row * size) + step + 1, remaining);
            var pairs = Pairs(rest)[..pivotPairs.Length];
            for (var i = 0; i < pairs.Length; i++)
            {
                pairs[i] += Times(pivotPairs[i], re, im);
            }

            if (remaining % 2 == 1)
            {
                rest[^1] -= multiplier * pivotRow[^1];
            }
        }
    }

    /// <summary>The same memory as vectors of two complex numbers. An odd last one is left out.</summary>
    public static Span<Vector256<double>> Pairs(Span<Complex> values) =>
        MemoryMarshal.Cast<Complex, Vector256<double>>(values);

    /// <summary>A factor in the form that <see cref="Times"/> takes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static (Vector256<double> Re, Vector256<double> Im) Spread(Complex factor) =>
        (Vector256.Create(factor.Real), Vector256.Create(factor.Imaginary) * Vector256.Create(-1.0, 1, -1, 1));

    /// <summary>(x + j y)(re + j im) for both numbers of a pair, as (x, y) re + (y, x) (-im, im).</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector256<double> Times(Vector256<double> pair, Vector256<double> re, Vector256<double> im) =>
        Vector256.MultiplyAddEstimate(Swap(pair), im, pair * re);

    private static ReadOnlySpan<Vector256<double>> Pairs(ReadOnlySpan<Complex> values) =>
        MemoryMarshal.Cast<Complex, Vector256<double>>(values);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<double> Swap(Vector256<double> pair) =>
        Vector256.Shuffle(pair, Vector256.Create(1, 0, 3, 2));

    // The sign is that of a's imaginary part.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static Complex Sum(ReadOnlySpan<Complex> a, ReadOnlySpan<Complex> b, int sign)
    {
        var left = Pairs(a);
        var right = Pairs(b)[..left.Length];
        var like = Vector256<double>.Zero;
        var crossed = Vector256<double>.Zero;
        var oddLike = Vector256<double>.Zero;
        var oddCrossed = Vector256<double>.Zero;

        // Even and odd pairs have sums of their own, so that no step waits for the one before.
        for (var i = 1; i < left.Length; i += 2)
        {
            like = Vector256.MultiplyAddEstimate(left[i - 1], right[i - 1], like);
            crossed = Vector256.MultiplyAddEstimate(left[i - 1], Swap(right[i - 1]), crossed);
            oddLike = Vector256.MultiplyAddEstimate(left[i], right[i], oddLike);
            oddCrossed = Vector256.MultiplyAddEstimate(left[i], Swap(right[i]), oddCrossed);
        }

        like += oddLike;
        crossed += oddCrossed;
        if (left.Length % 2 == 1)
        {
            like += left[^1] * right[^1];
            crossed += left[^1] * Swap(right[^1]);
        }

        var last = a.Length % 2 == 1 ? new Complex(a[^1].Real, sign * a[^1].Imaginary) * b[a.Length - 1] : 0;
        return last
            + new Complex(
                like[0] + like[2] - (sign * (like[1] + like[3])),
                crossed[0] + crossed[2] + (sign * (crossed[1] + crossed[3]))
            );
    }
}
