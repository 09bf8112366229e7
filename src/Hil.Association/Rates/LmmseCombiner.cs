using System.Numerics;
using Hil.Core.Channels;
using Hil.Core.LinearAlgebra;

namespace Hil.Association.Rates;

/// <summary>
/// Combines the samples of one UAV's serving APs into the linear minimum mean square error (LMMSE) estimate of its
/// symbols.
/// </summary>
public sealed class LmmseCombiner
{
    private readonly (int Ap, Complex[] Weights)[] _branches;
    private readonly double[] _errors;

    /// <summary>
    /// Computes the weights W = (I + G^H Xi^-1 G)^-1 G^H Xi^-1, with G the UAV's received amplitudes and Xi the
    /// covariance of the other UAVs and the noise.
    /// </summary>
    /// <param name="soundings">By AP, in the phase of the samples to come. One that is null is left out.</param>
    public LmmseCombiner(StreamLayout streams, int uav, IReadOnlyList<int> serving, IReadOnlyList<Sounding?> soundings)
    {
        int[] aps = [.. serving.Where(l => soundings[l] is not null)];
        var signals = ReceivedSignals.Of(streams, [.. aps.Select(l => soundings[l])]);
        var detector = LmmseDetector.For(streams, aps.Length);
        detector.Rate(signals, uav, [.. Enumerable.Range(0, aps.Length)]);
        detector.Solve();
        _branches = [.. aps.Select((l, member) => (l, detector.Combiner(member)))];
        _errors = new double[streams.First[uav + 1] - streams.First[uav]];
        for (var m = 0; m < _errors.Length; m++)
        {
            var s = streams.First[uav] + m;
            // The error is 1 less the gain that the stream has through the channel and the combiner.
            var amplitude = Math.Sqrt(streams.Watts[s]);
            var gain = _branches.Sum(branch =>
                (branch.Weights[m] * soundings[branch.Ap]!.Channels[s]).Real * amplitude
            );
            _errors[m] = 1 - gain;
        }
    }

    /// <summary>The mean square error to expect on each of the UAV's streams. Its root is the EVM.</summary>
    public IReadOnlyList<double> MeanSquareErrors => _errors;

    /// <summary>The estimates of unit-power symbols, by the UAV's stream and then time.</summary>
    /// <param name="samples">
    /// By AP and then time: the sum of channel x sqrt(power) x symbol, and noise. Only the serving APs' are read.
    /// </param>
    public Complex[][] Combine(IReadOnlyList<Complex[]?> samples)
    {
        int SampleCount(int ap) =>
            samples[ap]?.Length ?? throw new ArgumentException("A serving AP has no samples.", nameof(samples));
        var length = _branches.Select(branch => SampleCount(branch.Ap)).DefaultIfEmpty().Min();
        var symbols = Array.ConvertAll(_errors, _ => new Complex[length]);
        foreach (var (ap, weights) in _branches)
        {
            var received = samples[ap]!;
            for (var m = 0; m < symbols.Length; m++)
            {
                ComplexSpans.AddScaled(symbols[m], weights[m], received.AsSpan(0, length));
            }
        }

        return symbols;
    }
}
