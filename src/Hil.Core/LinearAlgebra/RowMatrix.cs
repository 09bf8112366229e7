using System.Buffers;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Hil.Core.LinearAlgebra;

/// <summary>
/// A real matrix whose rows are padded with zeros to whole vectors, and its two products with a vector.
/// </summary>
internal sealed class RowMatrix<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly Vector<T>[] _data;
    private readonly int _width;

    public RowMatrix(int rows, int columns)
        : this(rows, columns, new Vector<T>[VectorCount(rows, columns)]) { }

    private RowMatrix(int rows, int columns, Vector<T>[] data)
    {
        Rows = rows;
        _width = Padded(columns) / Vector<T>.Count;
        _data = data;
    }

    public int Rows { get; }

    /// <summary>The padded length of a row, which the vectors that meet it must have too.</summary>
    public int Stride => _width * Vector<T>.Count;

    /// <summary>All rows, one after another.</summary>
    public ReadOnlySpan<Vector<T>> Vectors => _data.AsSpan(0, Rows * _width);

    public Span<T> this[int row]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get =>
            MemoryMarshal.CreateSpan(
                ref Unsafe.As<Vector<T>, T>(ref MemoryMarshal.GetReference(_data.AsSpan(row * _width, _width))),
                Stride
            );
    }

    public static int Padded(int length) => (length + Vector<T>.Count - 1) / Vector<T>.Count * Vector<T>.Count;

    /// <summary>A matrix of zeros in pooled memory. Call <see cref="Return"/> when done with it.</summary>
    public static RowMatrix<T> Rent(int rows, int columns)
    {
        var data = ArrayPool<Vector<T>>.Shared.Rent(VectorCount(rows, columns));
        Array.Clear(data, 0, VectorCount(rows, columns));
        return new RowMatrix<T>(rows, columns, data);
    }

    /// <summary>Gives back the memory of a rented matrix, which must not be used again.</summary>
    public void Return() => ArrayPool<Vector<T>>.Shared.Return(_data);

    /// <summary>A copy with further rows of zeros.</summary>
    public RowMatrix<T> Grown(int newRows)
    {
        var grown = new RowMatrix<T>(newRows, Stride);
        Vectors.CopyTo(grown._data);
        return grown;
    }

    /// <summary>The sum of the first rows, each times its weight.</summary>
    public void Combine(ReadOnlySpan<T> weights, Span<T> result)
    {
        var width = _width;
        var sums = MemoryMarshal.Cast<T, Vector<T>>(result)[..width];
        ref var origin = ref MemoryMarshal.GetReference(_data.AsSpan(0, weights.Length * width));
        var i = 0;
        for (; i + 8 <= width; i += 8)
        {
            // Eight sums hide the latency of two multiply-add units.
            Vector<T> a = default,
                b = default,
                c = default,
                d = default,
                e = default,
                f = default,
                g = default,
                h = default;
            for (var row = 0; row < weights.Length; row++)
            {
                ref var x = ref Unsafe.Add(ref origin, (row * width) + i);
                var weight = new Vector<T>(weights[row]);
                a = MultiplyAdd(x, weight, a);
                b = MultiplyAdd(Unsafe.Add(ref x, 1), weight, b);
                c = MultiplyAdd(Unsafe.Add(ref x, 2), weight, c);
                d = MultiplyAdd(Unsafe.Add(ref x, 3), weight, d);
                e = MultiplyAdd(Unsafe.Add(ref x, 4), weight, e);
                f = MultiplyAdd(Unsafe.Add(ref x, 5), weight, f);
                g = MultiplyAdd(Unsafe.Add(ref x, 6), weight, g);
                h = MultiplyAdd(Unsafe.Add(ref x, 7), weight, h);
            }

            sums[i] = a;
            sums[i + 1] = b;
            sums[i + 2] = c;
            sums[i + 3] = d;
            sums[i + 4] = e;
            sums[i + 5] = f;
            sums[i + 6] = g;
            sums[i + 7] = h;
        }

        for (; i + 4 <= width; i += 4)
        {
            Vector<T> a = default,
                b = default,
                c = default,
                d = default;
            for (var row = 0; row < weights.Length; row++)
            {
                ref var x = ref Unsafe.Add(ref origin, (row * width) + i);
                var weight = new Vector<T>(weights[row]);
                a = MultiplyAdd(x, weight, a);
                b = MultiplyAdd(Unsafe.Add(ref x, 1), weight, b);
                c = MultiplyAdd(Unsafe.Add(ref x, 2), weight, c);
                d = MultiplyAdd(Unsafe.Add(ref x, 3), weight, d);
            }

            sums[i] = a;
            sums[i + 1] = b;
            sums[i + 2] = c;
            sums[i + 3] = d;
        }

        for (; i < width; i++)
        {
            Vector<T> a = default;
            for (var row = 0; row < weights.Length; row++)
            {
                a = MultiplyAdd(Unsafe.Add(ref origin, (row * width) + i), new Vector<T>(weights[row]), a);
            }

            sums[i] = a;
        }
    }

    /// <summary>The product of each of the first rows with <paramref name="vector"/>.</summary>
    public void Project(ReadOnlySpan<T> vector, Span<T> result)
    {
        var x = MemoryMarshal.Cast<T, Vector<T>>(vector)[.._width];
        ref var origin = ref MemoryMarshal.GetReference(_data.AsSpan(0, result.Length * x.Length));
        var row = 0;
        for (; row + 4 <= result.Length; row += 4)
        {
            Vector<T> a = default,
                b = default,
                c = default,
                d = default;
            ref var first = ref Unsafe.Add(ref origin, row * x.Length);
            ref var second = ref Unsafe.Add(ref first, x.Length);
            ref var third = ref Unsafe.Add(ref second, x.Length);
            ref var fourth = ref Unsafe.Add(ref third, x.Length);
            for (var i = 0; i < x.Length; i++)
            {
                a = MultiplyAdd(Unsafe.Add(ref first, i), x[i], a);
                b = MultiplyAdd(Unsafe.Add(ref second, i), x[i], b);
                c = MultiplyAdd(Unsafe.Add(ref third, i), x[i], c);
                d = MultiplyAdd(Unsafe.Add(ref fourth, i), x[i], d);
            }

            result[row] = Vector.Sum(a);
            result[row + 1] = Vector.Sum(b);
            result[row + 2] = Vector.Sum(c);
            result[row + 3] = Vector.Sum(d);
        }

        for (; row < result.Length; row++)
        {
            Vector<T> a = default;
            for (var i = 0; i < x.Length; i++)
            {
                a = MultiplyAdd(Unsafe.Add(ref origin, (row * x.Length) + i), x[i], a);
            }

            result[row] = Vector.Sum(a);
        }
    }

    private static int VectorCount(int rows, int columns) => checked(rows * Padded(columns) / Vector<T>.Count);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<T> MultiplyAdd(Vector<T> a, Vector<T> b, Vector<T> c) =>
        typeof(T) == typeof(float)
            ? Vector.MultiplyAddEstimate(a.As<T, float>(), b.As<T, float>(), c.As<T, float>()).As<float, T>()
            : Vector.MultiplyAddEstimate(a.As<T, double>(), b.As<T, double>(), c.As<T, double>()).As<double, T>();
}
