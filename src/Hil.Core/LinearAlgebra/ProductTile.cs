using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace Hil.Core.LinearAlgebra;

/// <summary>The inner loop of a matrix product: four rows by three vectors, all in registers.</summary>
internal static class ProductTile
{
    public const int Rows = 4;

    private interface IVectorOperations<T>
    {
        static abstract T Broadcast(double value);

        static abstract T MultiplyAdd(T a, T b, T sum);
    }

    public static int Columns => 3 * (Vector512.IsHardwareAccelerated ? Vector512<double>.Count : Vector<double>.Count);

    /// <param name="left"><see cref="Rows"/> numbers for each step of the sum.</param>
    /// <param name="right"><see cref="Columns"/> numbers for each step.</param>
    public static void Multiply(ReadOnlySpan<double> left, ReadOnlySpan<double> right, Span<double> tile)
    {
        // Vector<T> stays at 256 bits even where 512 are twice as fast.
        if (Vector512.IsHardwareAccelerated)
        {
            Multiply<Vector512Operations, Vector512<double>>(left, right, tile);
        }
        else
        {
            Multiply<VectorOperations, Vector<double>>(left, right, tile);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Multiply<TOperations, T>(
        ReadOnlySpan<double> left,
        ReadOnlySpan<double> right,
        Span<double> tile
    )
        where TOperations : struct, IVectorOperations<T>
        where T : struct
    {
        T s0 = default,
            s1 = default,
            s2 = default,
            s3 = default,
            s4 = default,
            s5 = default,
            s6 = default,
            s7 = default,
            s8 = default,
            s9 = default,
            s10 = default,
            s11 = default;
        for (
            var b = MemoryMarshal.Cast<double, T>(right);
            b.Length >= 3 && left.Length >= Rows;
            b = b[3..], left = left[Rows..]
        )
        {
            T b0 = b[0],
                b1 = b[1],
                b2 = b[2];
            Add<TOperations, T>(left[0], b0, b1, b2, ref s0, ref s1, ref s2);
            Add<TOperations, T>(left[1], b0, b1, b2, ref s3, ref s4, ref s5);
            Add<TOperations, T>(left[2], b0, b1, b2, ref s6, ref s7, ref s8);
            Add<TOperations, T>(left[3], b0, b1, b2, ref s9, ref s10, ref s11);
        }

        var c = MemoryMarshal.Cast<double, T>(tile);
        c[0] = s0;
        c[1] = s1;
        c[2] = s2;
        c[3] = s3;
        c[4] = s4;
        c[5] = s5;
        c[6] = s6;
        c[7] = s7;
        c[8] = s8;
        c[9] = s9;
        c[10] = s10;
        c[11] = s11;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Add<TOperations, T>(double factor, T b0, T b1, T b2, ref T s0, ref T s1, ref T s2)
        where TOperations : struct, IVectorOperations<T>
    {
        var a = TOperations.Broadcast(factor);
        s0 = TOperations.MultiplyAdd(a, b0, s0);
        s1 = TOperations.MultiplyAdd(a, b1, s1);
        s2 = TOperations.MultiplyAdd(a, b2, s2);
    }

    private readonly struct Vector512Operations : IVectorOperations<Vector512<double>>
    {
        public static Vector512<double> Broadcast(double value) => Vector512.Create(value);

        public static Vector512<double> MultiplyAdd(Vector512<double> a, Vector512<double> b, Vector512<double> sum) =>
            Vector512.MultiplyAddEstimate(a, b, sum);
    }

    private readonly struct VectorOperations : IVectorOperations<Vector<double>>
    {
        public static Vector<double> Broadcast(double value) => new(value);

        public static Vector<double> MultiplyAdd(Vector<double> a, Vector<double> b, Vector<double> sum) =>
            Vector.MultiplyAddEstimate(a, b, sum);
    }
}
