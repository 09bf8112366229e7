using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using Hil.Core.Kernels;
using Hil.Core.Surfaces;

namespace Hil.Calibration.Steering;

/// <summary>
/// Finds the levels that make |constant + sum of c_n a_n(level)| largest, where c_n is element n's coefficient and a_n
/// its response. For a given phase of the sum, each element takes the level with the largest projection on it, and the
/// phase with the largest total wins. P phases lose at most a factor of cos(pi / P). Not thread-safe.
/// </summary>
internal sealed class BeamPhaseSearch
{
    /// <summary>One vector of phases and their opposites. They lose at most 0.04 dB.</summary>
    public const int FewestPhases = 2 * Lanes;

    private const int Lanes = ResponseHulls.Lanes;

    private readonly ResponseHulls _hulls;
    private readonly float[] _cosines;
    private readonly float[] _sines;

    // The convex hulls, each times its element's coefficient.
    private readonly float[] _real;
    private readonly float[] _imaginary;

    private readonly Complex[] _coefficients;
    private readonly int[] _chosen;
    private readonly ushort[] _levels;

    /// <param name="phases">A multiple of <see cref="FewestPhases"/>.</param>
    public BeamPhaseSearch(ResponseHulls hulls, int phases)
    {
        _hulls = hulls;
        _cosines = [.. Enumerable.Range(0, phases / 2).Select(i => float.CosPi(2f * i / phases))];
        _sines = [.. Enumerable.Range(0, phases / 2).Select(i => float.SinPi(2f * i / phases))];
        _real = new float[hulls.Real.Length];
        _imaginary = new float[hulls.Real.Length];
        _coefficients = new Complex[hulls.Blocks * Lanes];
        _chosen = new int[hulls.Blocks * Lanes];
        _levels = new ushort[hulls.Elements];
    }

    /// <summary>c_n, to be filled in before a search.</summary>
    public Span<Complex> Coefficients => _coefficients.AsSpan(0, _levels.Length);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Pattern Strongest(Complex constant)
    {
        var fixedPart = constant + MultiplyHulls();
        var largest = float.MinValue;
        var phasor = Complex.One;
        Span<float> projections = stackalloc float[FewestPhases];
        for (var start = 0; start < _cosines.Length; start += Lanes)
        {
            Project(fixedPart, Vectors(_cosines)[start / Lanes], Vectors(_sines)[start / Lanes], projections);
            for (var i = 0; i < projections.Length; i++)
            {
                if (projections[i] > largest)
                {
                    largest = projections[i];
                    var phase = start + (i % Lanes);
                    var sign = i < Lanes ? 1 : -1;
                    phasor = sign * new Complex(_cosines[phase], _sines[phase]);
                }
            }
        }

        return Choose(phasor);
    }

    /// <summary>The levels whose sum has the largest projection on one phase, in radians.</summary>
    public Pattern Along(double phase)
    {
        MultiplyHulls();
        return Choose(ComplexMath.Phasor(phase));
    }

    private static Span<Vector512<T>> Vectors<T>(T[] values)
        where T : struct => MemoryMarshal.Cast<T, Vector512<T>>(values.AsSpan());

    // Multiplies each element's hull by its coefficient, and returns the sum with every element at its first corner.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Complex MultiplyHulls()
    {
        var parts = MemoryMarshal.Cast<Complex, Vector512<double>>(_coefficients.AsSpan());
        var real = Vectors(_hulls.Real);
        var imaginary = Vectors(_hulls.Imaginary);
        var turnedReal = Vectors(_real);
        var turnedImaginary = Vectors(_imaginary);
        var sumReal = Vector512<float>.Zero;
        var sumImaginary = Vector512<float>.Zero;
        for (var block = 0; block < _hulls.Blocks; block++)
        {
            // A pair of floats is one 64-bit integer, with the real part in its low half.
            var lower = Vector512.Narrow(parts[4 * block], parts[(4 * block) + 1]).AsUInt64();
            var upper = Vector512.Narrow(parts[(4 * block) + 2], parts[(4 * block) + 3]).AsUInt64();
            var x = Vector512.Narrow(lower, upper).AsSingle();
            var y = Vector512.Narrow(lower >> 32, upper >> 32).AsSingle();
            var first = block * _hulls.Corners;
            for (var i = first; i < first + _hulls.Corners; i++)
            {
                turnedReal[i] = (x * real[i]) - (y * imaginary[i]);
                turnedImaginary[i] = (x * imaginary[i]) + (y * real[i]);
            }

            sumReal += turnedReal[first];
            sumImaginary += turnedImaginary[first];
        }

        return new Complex(Vector512.Sum(sumReal), Vector512.Sum(sumImaginary));
    }

    // The largest projection that the sum can have on each of these phases, and then on their opposites.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Project(Complex fixedPart, Vector512<float> cosines, Vector512<float> sines, Span<float> projections)
    {
        var real = _real;
        var imaginary = _imaginary;
        var blockLength = _hulls.Corners * Lanes;
        var forward = (cosines * (float)fixedPart.Real) + (sines * (float)fixedPart.Imaginary);
        var backward = -forward;
        for (var end = blockLength; end <= real.Length; end += blockLength)
        {
            var second = end - blockLength + Lanes;
            for (var element = second; element < second + Lanes; element++)
            {
                var most = Vector512<float>.Zero;
                var least = Vector512<float>.Zero;
                for (var i = element; i < end; i += Lanes)
                {
                    var projection = Vector512.MultiplyAddEstimate(
                        sines,
                        Vector512.Create(imaginary[i]),
                        cosines * real[i]
                    );
                    most = Vector512.MaxNative(most, projection);
                    least = Vector512.MinNative(least, projection);
                }

                forward += most;
                backward -= least;
            }
        }

        forward.CopyTo(projections);
        backward.CopyTo(projections[Lanes..]);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Pattern Choose(Complex phasor)
    {
        var real = Vectors(_real);
        var imaginary = Vectors(_imaginary);
        var levels = Vectors(_hulls.Levels);
        var chosen = Vectors(_chosen);
        for (var block = 0; block < chosen.Length; block++)
        {
            var first = block * _hulls.Corners;
            var most = Vector512<float>.Zero;
            var level = levels[first];
            for (var i = first + 1; i < first + _hulls.Corners; i++)
            {
                var projection = (real[i] * (float)phasor.Real) + (imaginary[i] * (float)phasor.Imaginary);
                level = Vector512.ConditionalSelect(
                    Vector512.GreaterThan(projection, most).AsInt32(),
                    levels[i],
                    level
                );
                most = Vector512.MaxNative(most, projection);
            }

            chosen[block] = level;
        }

        TensorPrimitives.ConvertTruncating<int, ushort>(_chosen.AsSpan(0, _levels.Length), _levels);
        return new Pattern(_levels);
    }
}
