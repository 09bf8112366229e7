using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using Hil.Core.Kernels;
using Hil.Core.Surfaces;

namespace Hil.Calibration.Steering;

/// <summary>
/// Finds the levels that make |constant + sum of c_n a_n(level)| largest. All the sums that are possible fill a convex
/// polygon, whose edges are those of the elements' outlines in the order of their angles. So sorting the edges into
/// bins and adding the bins up visits the best sum for every phase in one pass. Not thread-safe.
/// </summary>
internal sealed class PhaseSearch(ResponseOutlines outlines)
{
    // 128 phases lose at most 1 - cos(pi / 128), or 0.003 dB.
    private const int BinBits = 7;
    private const int Bins = 1 << BinBits;
    private const int BinShift = 32 - BinBits;

    private readonly float[] _real = new float[outlines.Width];
    private readonly float[] _imaginary = new float[outlines.Width];
    private readonly uint[] _angles = new uint[outlines.Width];
    private readonly float[] _edgeReal = new float[outlines.Width];
    private readonly float[] _edgeImaginary = new float[outlines.Width];
    private readonly uint[] _edgeBins = new uint[outlines.Width];
    private readonly int[] _chosen = new int[outlines.Width];
    private readonly ushort[] _levels = new ushort[outlines.Elements];
    private readonly Vector2[] _bins = new Vector2[Bins];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Pattern Strongest(ReadOnlySpan<Complex> coefficients, Complex constant)
    {
        Load(coefficients);
        Array.Clear(_bins);
        foreach (var corner in outlines.Corners)
        {
            AddEdges(corner);
        }

        var sum = constant + Choose(0);
        var bestPower = 0.0;
        var bestBin = 0u;
        for (var bin = 0u; bin < Bins; bin++)
        {
            if (sum.Power() > bestPower)
            {
                bestPower = sum.Power();
                bestBin = bin;
            }

            sum += new Complex(_bins[bin].X, _bins[bin].Y);
        }

        Choose(bestBin << BinShift);
        return ChosenPattern();
    }

    /// <summary>The levels whose sum reaches farthest along one phase, in radians.</summary>
    public Pattern Along(ReadOnlySpan<Complex> coefficients, double phase)
    {
        Load(coefficients);
        Choose(BinaryAngle.FromRadians(phase));
        return ChosenPattern();
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<T> At<T>(T[] values, int start) => new(values, start);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Load(ReadOnlySpan<Complex> coefficients)
    {
        var real = _real;
        var imaginary = _imaginary;
        for (var n = 0; n < coefficients.Length; n++)
        {
            real[n] = (float)coefficients[n].Real;
            imaginary[n] = (float)coefficients[n].Imaginary;
        }

        for (var n = 0; n < real.Length; n += Vector<float>.Count)
        {
            BinaryAngle.Of(At(real, n), At(imaginary, n)).CopyTo(_angles, n);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddEdges(ResponseOutlines.Corner corner)
    {
        var edgeReal = _edgeReal;
        var edgeImaginary = _edgeImaginary;
        var edgeBins = _edgeBins;
        for (var n = 0; n < edgeBins.Length; n += Vector<float>.Count)
        {
            var real = At(corner.EdgeReal, n);
            var imaginary = At(corner.EdgeImaginary, n);
            ((real * At(_real, n)) - (imaginary * At(_imaginary, n))).CopyTo(edgeReal, n);
            ((real * At(_imaginary, n)) + (imaginary * At(_real, n))).CopyTo(edgeImaginary, n);
            ((At(corner.Normal, n) + At(_angles, n)) >> BinShift).CopyTo(edgeBins, n);
        }

        var bins = _bins;
        for (var n = 0; n < edgeBins.Length; n++)
        {
            bins[edgeBins[n]] += new Vector2(edgeReal[n], edgeImaginary[n]);
        }
    }

    // An element's farthest corner along a phase is the one whose edge has the first normal after that phase.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Complex Choose(uint phase)
    {
        var sumReal = Vector<float>.Zero;
        var sumImaginary = Vector<float>.Zero;
        for (var n = 0; n < _chosen.Length; n += Vector<float>.Count)
        {
            var turn = At(_angles, n) - new Vector<uint>(phase);
            var nearest = Vector<uint>.AllBitsSet;
            var level = Vector<int>.Zero;
            var real = Vector<float>.Zero;
            var imaginary = Vector<float>.Zero;
            foreach (var corner in outlines.Corners)
            {
                var ahead = At(corner.Normal, n) + turn;
                var isNearer = Vector.AsVectorInt32(Vector.LessThanOrEqual(ahead, nearest));
                nearest = Vector.Min(ahead, nearest);
                level = Vector.ConditionalSelect(isNearer, At(corner.Level, n), level);
                real = Vector.ConditionalSelect(isNearer, At(corner.Real, n), real);
                imaginary = Vector.ConditionalSelect(isNearer, At(corner.Imaginary, n), imaginary);
            }

            level.CopyTo(_chosen, n);
            sumReal += (real * At(_real, n)) - (imaginary * At(_imaginary, n));
            sumImaginary += (real * At(_imaginary, n)) + (imaginary * At(_real, n));
        }

        return new Complex(Vector.Sum(sumReal), Vector.Sum(sumImaginary));
    }

    private Pattern ChosenPattern()
    {
        TensorPrimitives.ConvertTruncating<int, ushort>(_chosen.AsSpan(0, _levels.Length), _levels);
        return new Pattern(_levels);
    }
}
