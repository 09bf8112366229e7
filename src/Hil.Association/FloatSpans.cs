using System.Numerics;
using System.Runtime.InteropServices;

namespace Hil.Association;

/// <summary>
/// Arithmetic on spans of single-precision numbers. A result may be one of the arguments. TensorPrimitives does the
/// same, but its methods cannot be precompiled, and compiling them takes four times as long as a joint design.
/// </summary>
internal static class FloatSpans
{
    /// <summary>The sum of a b.</summary>
    public static float Dot(ReadOnlySpan<float> a, ReadOnlySpan<float> b)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(b.Length, a.Length, nameof(b));
        var left = MemoryMarshal.Cast<float, Vector<float>>(a);
        var right = MemoryMarshal.Cast<float, Vector<float>>(b);
        var sums = Vector<float>.Zero;
        for (var i = 0; i < left.Length; i++)
        {
            sums += left[i] * right[i];
        }

        var sum = Vector.Sum(sums);
        for (var i = left.Length * Vector<float>.Count; i < a.Length; i++)
        {
            sum += a[i] * b[i];
        }

        return sum;
    }

    public static float SumOfSquares(ReadOnlySpan<float> x) => Dot(x, x);

    /// <summary>result = x factor + y.</summary>
    public static void MultiplyAdd(ReadOnlySpan<float> x, float factor, ReadOnlySpan<float> y, Span<float> result)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(y.Length, x.Length, nameof(y));
        var xs = MemoryMarshal.Cast<float, Vector<float>>(x);
        var ys = MemoryMarshal.Cast<float, Vector<float>>(y);
        var results = MemoryMarshal.Cast<float, Vector<float>>(result);
        for (var i = 0; i < xs.Length; i++)
        {
            results[i] = (xs[i] * factor) + ys[i];
        }

        for (var i = xs.Length * Vector<float>.Count; i < x.Length; i++)
        {
            result[i] = (x[i] * factor) + y[i];
        }
    }

    /// <summary>result = a + b.</summary>
    public static void Add(ReadOnlySpan<float> a, ReadOnlySpan<float> b, Span<float> result) =>
        MultiplyAdd(b, 1, a, result);

    /// <summary>result = a - b.</summary>
    public static void Subtract(ReadOnlySpan<float> a, ReadOnlySpan<float> b, Span<float> result) =>
        MultiplyAdd(b, -1, a, result);

    /// <summary>result = a b, entry by entry.</summary>
    public static void Multiply(ReadOnlySpan<float> a, ReadOnlySpan<float> b, Span<float> result)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(b.Length, a.Length, nameof(b));
        var left = MemoryMarshal.Cast<float, Vector<float>>(a);
        var right = MemoryMarshal.Cast<float, Vector<float>>(b);
        var results = MemoryMarshal.Cast<float, Vector<float>>(result);
        for (var i = 0; i < left.Length; i++)
        {
            results[i] = left[i] * right[i];
        }

        for (var i = left.Length * Vector<float>.Count; i < a.Length; i++)
        {
            result[i] = a[i] * b[i];
        }
    }

    /// <summary>result = x factor.</summary>
    public static void Multiply(ReadOnlySpan<float> x, float factor, Span<float> result)
    {
        var xs = MemoryMarshal.Cast<float, Vector<float>>(x);
        var results = MemoryMarshal.Cast<float, Vector<float>>(result);
        for (var i = 0; i < xs.Length; i++)
        {
            results[i] = xs[i] * factor;
        }

        for (var i = xs.Length * Vector<float>.Count; i < x.Length; i++)
        {
            result[i] = x[i] * factor;
        }
    }

    /// <summary>Copies to double precision.</summary>
    public static void Widen(ReadOnlySpan<float> x, Span<double> result)
    {
        for (var i = 0; i < x.Length; i++)
        {
            result[i] = x[i];
        }
    }

    /// <summary>Rounds from double precision.</summary>
    public static void Narrow(ReadOnlySpan<double> x, Span<float> result)
    {
        var xs = MemoryMarshal.Cast<double, Vector<double>>(x);
        var results = MemoryMarshal.Cast<float, Vector<float>>(result);
        for (var i = 0; i < xs.Length / 2; i++)
        {
            results[i] = Vector.Narrow(xs[2 * i], xs[(2 * i) + 1]);
        }

        for (var i = xs.Length / 2 * Vector<float>.Count; i < x.Length; i++)
        {
            result[i] = (float)x[i];
        }
    }
}
