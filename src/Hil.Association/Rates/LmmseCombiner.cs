using System.Numerics;
using Hil.Core.Channels;
using Hil.Core.LinearAlgebra;

namespace Hil.Association.Rates;

/// <summary>The CPU's linear estimate of one UAV's symbols from the samples of its serving APs.</summary>
public sealed class LmmseCombiner
{
    private readonly (int Ap, Complex[] Weights)[] _branches;
    private readonly double[] _errors;

    /// <param name="soundings">By AP, in the phase of the samples to come. One that is null is left out.</param>
    public LmmseCombiner(StreamLayout streams, int uav, IReadOnlyList<int> serving, IReadOnlyList<Sounding?> soundings)
    {
        int[] aps = [.. serving.Where(l => soundings[l] is not null)];
        var seen = ReceivedSignals.Of(streams, [.. aps.Select(l => soundings[l])]);
        var detector = LmmseDetector.For(streams, aps.Length);
        detector.Rate(seen, uav, [.. Enumerable.Range(0, aps.Length)]);
        detector.Solve();
        _branches = [.. aps.Select((l, member) => (l, detector.Combiner(member)))];
        _errors = new double[streams.First[uav + 1] - streams.First[uav]];
        for (var m = 0; m < _errors.Length; m++)
        {
            var s = streams.First[uav] + m;
            _errors[m] =
                1
                - _branches.Sum(branch =>
                    (branch.Weights[m] * soundings[branch.Ap]!.Channels[s]).Real * Math.Sqrt(streams.Watts[s])
                );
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
        var length = _branches
            .Select(branch =>
                samples[branch.Ap]?.Length
                ?? throw new ArgumentException("A serving AP has no samples.", nameof(samples))
            )
            .DefaultIfEmpty()
            .Min();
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
