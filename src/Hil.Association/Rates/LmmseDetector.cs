using System.Numerics;
using Hil.Core.Channels;
using Hil.Core.Kernels;
using Hil.Core.LinearAlgebra;

namespace Hil.Association.Rates;

/// <summary>
/// Computes one UAV's rate through one serving set, log2 det(I + G^H Xi^-1 G), with G the UAV's received amplitudes and
/// Xi the covariance of all else. It keeps the Cholesky factors, from which the rate's gradient and the LMMSE combiner
/// follow. Not thread-safe.
/// </summary>
internal sealed class LmmseDetector(int maxAps, int maxStreams)
{
    /// <summary>Keeps an AP that delivers nothing at all from dividing zero by zero.</summary>
    private const double MinNoise = 1e-200;

    /// <summary>About the relative rounding error of a double. A difference is never taken to be smaller.</summary>
    private const double RoundingShare = 1e-15;

    /// <summary>The Cholesky factor L of Xi.</summary>
    private readonly Complex[] _disturbance = new Complex[maxAps * maxAps];

    /// <summary>By stream and then AP: G, then L^-1 G, and after <see cref="Solve"/> Xi^-1 G.</summary>
    private readonly Complex[] _whitened = new Complex[maxAps * maxStreams];

    /// <summary>The Cholesky factor of I + G^H Xi^-1 G.</summary>
    private readonly Complex[] _information = new Complex[maxStreams * maxStreams];

    /// <summary>By AP: vectors whose inner products are the entries of <see cref="Sensitivity"/>.</summary>
    private readonly Complex[] _sensitivityRoot = new Complex[maxAps * maxStreams];
    private readonly Complex[] _column = new Complex[maxAps];
    private readonly double[] _pivotFloors = new double[Math.Max(maxAps, maxStreams)];
    private int _apCount;
    private int _streamCount;

    public static LmmseDetector For(StreamLayout streams, int maxAps) =>
        new(maxAps, Enumerable.Range(0, streams.UavCount).Max(k => streams.First[k + 1] - streams.First[k]));

    /// <summary>The UAV's rate through these APs, in bit/s/Hz.</summary>
    public double Rate(ReceivedSignals signals, int uav, ReadOnlySpan<int> serving)
    {
        var firstStream = signals.Streams.First[uav];
        _apCount = serving.Length;
        _streamCount = signals.Streams.First[uav + 1] - firstStream;
        FactorDisturbance(signals, firstStream, serving);
        FactorInformation();

        // The factor's diagonal is stored as reciprocals.
        var product = 1.0;
        for (var m = 0; m < _streamCount; m++)
        {
            product *= _information[(m * _streamCount) + m].Real;
        }

        return 2 * Math.Log2(1 / product);
    }

    /// <summary>Call once after <see cref="Rate"/>, to make the methods below valid.</summary>
    public void Solve()
    {
        for (var m = 0; m < _streamCount; m++)
        {
            Cholesky.Backward(_disturbance, _whitened.AsSpan(m * _apCount, _apCount));
        }

        for (var i = 0; i < _apCount; i++)
        {
            var row = _sensitivityRoot.AsSpan(i * _streamCount, _streamCount);
            for (var m = 0; m < _streamCount; m++)
            {
                row[m] = Complex.Conjugate(Filter(i, m));
            }

            Cholesky.Forward(_information, row);
        }
    }

    /// <summary>An entry of Xi^-1 G.</summary>
    public Complex Filter(int member, int stream) => _whitened[(stream * _apCount) + member];

    /// <summary>An entry of Xi^-1 - (Xi + G G^H)^-1: how the rate, in nats, falls with the disturbance.</summary>
    public Complex Sensitivity(int member, int other)
    {
        var sum = Complex.Zero;
        for (var m = 0; m < _streamCount; m++)
        {
            sum += _sensitivityRoot[(other * _streamCount) + m]
                .TimesConjugate(_sensitivityRoot[(member * _streamCount) + m]);
        }

        return sum;
    }

    /// <summary>By how much the rate would fall without one AP, in bit/s/Hz.</summary>
    public double RateLossWithout(int member)
    {
        var column = _column.AsSpan(0, _apCount);
        column.Clear();
        column[member] = 1;
        Cholesky.Forward(_disturbance, column, member);
        // The determinant keeps the share 1 - Sensitivity[m, m] / Xi^-1[m, m] of its value.
        var inverseDiagonal = ComplexSpans.Inner(column, column).Real;
        var shareLeft = 1 - (Sensitivity(member, member).Real / inverseDiagonal);
        return -Math.Log2(Math.Max(shareLeft, RoundingShare));
    }

    /// <summary>The weights of one AP's samples in the LMMSE estimates of the UAV's unit-power symbols.</summary>
    public Complex[] Combiner(int member)
    {
        var weights = _sensitivityRoot.AsSpan(member * _streamCount, _streamCount).ToArray();
        Cholesky.Backward(_information, weights);
        return weights;
    }

    /// <summary>Loads G, and factors Xi: the APs' correlations less the UAV's own part, plus the noise.</summary>
    private void FactorDisturbance(ReceivedSignals signals, int firstStream, ReadOnlySpan<int> serving)
    {
        var aps = _apCount;
        var streams = _streamCount;
        var own = _whitened.AsSpan();
        for (var i = 0; i < aps; i++)
        {
            var real = signals.Real(serving[i]).Slice(firstStream, streams);
            var imaginary = signals.Imaginary(serving[i]).Slice(firstStream, streams);
            for (var m = 0; m < streams; m++)
            {
                own[(m * aps) + i] = new Complex(real[m], imaginary[m]);
            }

            for (var j = 0; j <= i; j++)
            {
                var sum = signals.Correlation(serving[i], serving[j]);
                for (var m = 0; m < streams; m++)
                {
                    sum -= own[(m * aps) + i].TimesConjugate(own[(m * aps) + j]);
                }

                _disturbance[(i * aps) + j] = sum;
            }

            var totalPower = signals.Correlation(serving[i], serving[i]).Real;
            _pivotFloors[i] = signals.Noise[serving[i]] + MinNoise + (RoundingShare * totalPower);
            _disturbance[(i * aps) + i] += _pivotFloors[i];
        }

        Cholesky.Factor(_disturbance, _pivotFloors.AsSpan(0, aps));
    }

    /// <summary>Whitens G to L^-1 G, and factors I + G^H Xi^-1 G.</summary>
    private void FactorInformation()
    {
        var aps = _apCount;
        var streams = _streamCount;
        var whitened = _whitened.AsSpan();
        for (var m = 0; m < streams; m++)
        {
            var column = whitened.Slice(m * aps, aps);
            Cholesky.Forward(_disturbance, column);
            for (var p = 0; p <= m; p++)
            {
                var sum = m == p ? Complex.One : Complex.Zero;
                for (var i = 0; i < aps; i++)
                {
                    sum += whitened[(p * aps) + i].TimesConjugate(column[i]);
                }

                _information[(m * streams) + p] = sum;
            }

            _pivotFloors[m] = 1;
        }

        Cholesky.Factor(_information, _pivotFloors.AsSpan(0, streams));
    }
}
