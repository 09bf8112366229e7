using System.Numerics;
using Hil.Core.Input;
using Hil.Core.Kernels;
using MathNet.Numerics;
using MathNet.Numerics.IntegralTransforms;
using MathNet.Numerics.Statistics;

namespace Hil.Calibration.Gating;

/// <summary>
/// The mean power of some traces against delay, under a Hann window. It shows where to put a time gate.
/// </summary>
public sealed class DelayProfile
{
    // Delays for each point of the sweep, at least, so that a plot is smooth and a peak is well placed.
    private const int Oversampling = 8;

    // Traces count as different when what varies between them peaks this far above its median, which noise does not.
    private const double VaryingPeakOverMedian = 100;

    // Less variation than this share of the strongest path is rounding, or the drift of one pattern.
    private const double LeastVaryingShare = 1e-6;

    private readonly double[] _varyingPowers;

    private DelayProfile(EvenSweep sweep, double[] powers, double[] varyingPowers)
    {
        var delayStep = sweep.AliasFreeSeconds / powers.Length;
        DelaysSeconds = [.. Enumerable.Range(0, powers.Length).Select(bin => bin * delayStep)];
        Powers = powers;
        _varyingPowers = varyingPowers;
    }

    /// <summary>
    /// The delays, from zero up to one over the frequency step. A longer delay appears less a multiple of that.
    /// </summary>
    public IReadOnlyList<double> DelaysSeconds { get; }

    /// <summary>The power at each delay. A single path of amplitude a peaks at the square of |a|.</summary>
    public IReadOnlyList<double> Powers { get; }

    /// <summary>
    /// The power of what changes from trace to trace, if anything does. Under different patterns that is what came
    /// through the surface, without the crosstalk between cables that may arrive before it.
    /// </summary>
    internal IReadOnlyList<double> SurfacePowers
    {
        get
        {
            var least = Math.Max(VaryingPeakOverMedian * _varyingPowers.Median(), LeastVaryingShare * Powers.Max());
            return _varyingPowers.Max() > least ? _varyingPowers : Powers;
        }
    }

    /// <summary>The profile of some traces, by an inverse FFT. It reads them once, and keeps none of them.</summary>
    /// <exception cref="InputException">The sweep is short or uneven, or a trace does not fit it.</exception>
    public static DelayProfile Of(IReadOnlyList<double> sweepHertz, IEnumerable<IReadOnlyList<Complex>> traces)
    {
        var sweep = EvenSweep.Of(sweepHertz);
        var bins = (int)BitOperations.RoundUpToPowerOf2((uint)(Oversampling * sweep.Points));
        var window = Window.Hann(sweep.Points);
        var windowSum = window.Sum();
        var response = new Complex[bins];
        var sums = new Complex[bins];
        var powerSums = new double[bins];
        var count = 0;
        foreach (var trace in traces)
        {
            sweep.RequireTrace(trace);
            Array.Clear(response);
            for (var point = 0; point < sweep.Points; point++)
            {
                response[point] = trace[point] * (window[point] / windowSum);
            }

            Fourier.Inverse(response, FourierOptions.NoScaling);
            for (var bin = 0; bin < bins; bin++)
            {
                sums[bin] += response[bin];
                powerSums[bin] += response[bin].Power();
            }

            count++;
        }

        var powers = Array.ConvertAll(powerSums, sum => sum / Math.Max(count, 1));
        var varying = powers.Zip(sums, (power, sum) => Math.Max(0, power - (sum / Math.Max(count, 1)).Power()));
        return new DelayProfile(sweep, powers, [.. varying]);
    }
}
