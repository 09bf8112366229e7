using System.Numerics;
using MathNet.Numerics.Statistics;

namespace Hil.Drivers.Radios;

/// <summary>
/// Takes a radio's DC offset out of its captures. The mean of one capture also holds some of the signal, so the offset
/// is the median over the last few.
/// </summary>
internal sealed class DcOffsetFilter
{
    private const int CapturesInMedian = 15;

    private readonly Queue<Complex> _means = new();

    public void RemoveFrom(Complex[] samples)
    {
        _means.Enqueue(samples.Aggregate(Complex.Add) / samples.Length);
        if (_means.Count > CapturesInMedian)
        {
            _means.Dequeue();
        }

        var offset = new Complex(_means.Select(z => z.Real).Median(), _means.Select(z => z.Imaginary).Median());
        for (var t = 0; t < samples.Length; t++)
        {
            samples[t] -= offset;
        }
    }

    /// <summary>The offset changes when the radio is tuned.</summary>
    public void Forget() => _means.Clear();
}
