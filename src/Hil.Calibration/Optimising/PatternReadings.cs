using System.Numerics;
using Hil.Core.Kernels;

namespace Hil.Calibration.Optimising;

/// <summary>The running mean and scatter of one pattern's readings at each port, by Welford's method.</summary>
internal sealed class PatternReadings(byte[] pattern, int ports)
{
    public byte[] Pattern => pattern;

    public int Count { get; private set; }

    /// <summary>The mean reading at each port.</summary>
    public Complex[] Means { get; } = new Complex[ports];

    /// <summary>At each port, the sum of squared deviations from the mean.</summary>
    public double[] Scatter { get; } = new double[ports];

    public void Add(IEnumerable<Complex> atEachPort)
    {
        Count++;
        foreach (var (port, value) in atEachPort.Index())
        {
            var deviation = value - Means[port];
            Means[port] += deviation / Count;
            Scatter[port] += deviation.Power() * (Count - 1) / Count;
        }
    }
}
