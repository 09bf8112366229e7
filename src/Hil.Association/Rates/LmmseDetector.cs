using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.InteropServices;
using Hil.Core.Channels;
using Hil.Core.Kernels;
using Hil.Core.LinearAlgebra;

namespace Hil.Association.Rates;

/// <summary>
/// The CPU's view of one UAV through one serving set: its log-det rate, and the matrices behind that rate's gradient
/// and the LMMSE combiner. With G the UAV's amplitudes and Xi the covariance of all else, the rate is log2 det(I + G^H
/// Xi^-1 G). Not thread-safe.
/// </summary>
internal sealed class LmmseDetector(int maxAps, int maxStreams)
{
    /// <summary>Keeps an AP that delivers nothing at all from dividing zero by zero.</summary>
    private const double LeastNoise = 1e-200;

    private readonly Complex[] _disturbance = new Complex[maxAps * maxAps];
    private readonly Complex[] _whitened = new Complex[maxAps * maxStreams];
    private readonly Complex[] _information = new Complex[maxStreams * maxStreams];
    private readonly Complex[] _spread = new Complex[maxAps * maxStreams];
    private readonly Complex[] _column = new Complex[maxAps];
    private readonly double[] _floors = new double[Math.Max(maxAps, maxStreams)];
    private int _aps;
    private int _streams;

    public static LmmseDetector For(StreamLayout streams, int maxAps) =>
        new(maxAps, Enumerable.Range(0, streams.UavCount).Max(k => streams.First[k + 1] - streams.First[k]));

    /// <summary>In bit/s/Hz.</summary>
    public double Rate(ReceivedSignals seen, int uav, ReadOnlySpan<int> serving)
    {
        var first = seen.Streams.First[uav];
        var (aps, streams) = (_aps, _streams) = (serving.Length, seen.Streams.First[uav + 1] - first);
        var own = _whitened.AsSpan();
        for (var i = 0; i < aps; i++)
        {
            var real = seen.Real(serving[i]).Slice(first, streams);
            var imaginary = seen.Imaginary(serving[i]).Slice(first, streams);
            for (var m = 0; m < streams; m++)
            {
                own[(m * aps) + i] = new Complex(real[m], imaginary[m]);
            }

            for (var j = 0; j <= i; j++)
            {
                var sum = seen.Correlation(serving[i], serving[j]);
                for (var m = 0; m < streams; m++)
                {
                    sum -= own[(m * aps) + i].TimesConjugate(own[(m * aps) + j]);
                }

                _disturbance[(i * aps) + j] = sum;
            }

            _floors[i] = seen.Noise[serving[i]] + LeastNoise + (1e-15 * seen.Correlation(serving[i], serving[i]).Real);
            _disturbance[(i * aps) + i] += _floors[i];
        }

        Cholesky.Factor(_disturbance, _floors.AsSpan(0, aps));
        for (var m = 0; m < streams; m++)
        {
            var column = own.Slice(m * aps, aps);
            Cholesky.Forward(_disturbance, column);
            for (var p = 0; p <= m; p++)
            {
                var sum = m == p ? Complex.One : Complex.Zero;
                for (var i = 0; i < aps; i++)
                {
                    sum += own[(p * aps) + i].TimesConjugate(column[i]);
                }

                _information[(m * streams) + p] = sum;
            }

            _floors[m] = 1;
        }

        Cholesky.Factor(_information, _floors.AsSpan(0, streams));
        var product = 1.0;
        for (var m = 0; m < streams; m++)
        {
            product *= _information[(m * streams) + m].Real;
        }

        return 2 * Math.Log2(1 / product);
    }

    /// <summary>Call once after <see cref="Rate"/>, to make the methods below valid.</summary>
    public void Solve()
    {
        for (var m = 0; m < _streams; m++)
        {
            Cholesky.Backward(_disturbance, _whitened.AsSpan(m * _aps, _aps));
        }

        for (var i = 0; i < _aps; i++)
        {
            var row = _spread.AsSpan(i * _streams, _streams);
            for (var m = 0; m < _streams; m++)
            {
                row[m] = Complex.Conjugate(Filter(i, m));
            }

            Cholesky.Forward(_information, row);
        }
    }

    /// <summary>An entry of Xi^-1 G.</summary>
    public Complex Filter(int member, int stream) => _whitened[(stream * _aps) + member];

    /// <summary>An entry of Xi^-1 - (Xi + G G^H)^-1: how the rate, in nats, falls with the disturbance.</summary>
    public Complex Sensitivity(int member, int other)
    {
        var sum = Complex.Zero;
        for (var m = 0; m < _streams; m++)
        {
            sum += _spread[(other * _streams) + m].TimesConjugate(_spread[(member * _streams) + m]);
        }

        return sum;
    }

    /// <summary>By how much the rate would fall without one AP, in bit/s/Hz.</summary>
    public double RateLossWithout(int member)
    {
        var column = _column.AsSpan(0, _aps);
        column.Clear();
        column[member] = 1;
        Cholesky.Forward(_disturbance, column, member);
        return -Math.Log2(
            Math.Max(
                1
                    - (
                        Sensitivity(member, member).Real
                        / TensorPrimitives.SumOfSquares(MemoryMarshal.Cast<Complex, double>(column))
                    ),
                1e-15
            )
        );
    }

    /// <summary>The weights of one AP's samples in the LMMSE estimates of the UAV's unit-power symbols.</summary>
    public Complex[] Combiner(int member)
    {
        var weights = _spread.AsSpan(member * _streams, _streams).ToArray();
        Cholesky.Backward(_information, weights);
        return weights;
    }
}
