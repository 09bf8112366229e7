using System.Numerics;
using Hil.Core.Kernels;
using Hil.Core.Scenarios;

namespace Hil.Core.Channels;

/// <summary>Numbers the streams of a hall: every antenna of UAV 0, then of UAV 1, and so on.</summary>
public sealed class StreamLayout
{
    /// <summary>Numbers the antennas of these UAVs.</summary>
    public StreamLayout(IReadOnlyList<Uav> uavs)
    {
        Owner = [.. uavs.SelectMany((uav, k) => uav.Antennas.Select(_ => k))];
        Watts = [.. uavs.SelectMany(uav => uav.Antennas.Select(antenna => (double)antenna.Power.Watts))];
        First = new int[uavs.Count + 1];
        for (var k = 0; k < uavs.Count; k++)
        {
            First[k + 1] = First[k] + uavs[k].Antennas.Count;
        }
    }

    /// <summary>The antennas of all UAVs together. Each sends one stream.</summary>
    public int StreamCount => Owner.Length;

    /// <summary>The number of UAVs, K.</summary>
    public int UavCount => First.Length - 1;

    /// <summary>The UAV of each stream.</summary>
    internal int[] Owner { get; }

    /// <summary>The transmit power of each stream.</summary>
    internal double[] Watts { get; }

    /// <summary>UAV k has the streams from First[k] up to First[k + 1].</summary>
    internal int[] First { get; }

    /// <summary>The numbers of one UAV's streams.</summary>
    public Range StreamsOf(int uav) => First[uav]..First[uav + 1];

    /// <summary>The watts that all streams deliver through these effective channels.</summary>
    internal double Power(ReadOnlySpan<Complex> channels)
    {
        var watts = 0.0;
        for (var s = 0; s < channels.Length; s++)
        {
            watts += Watts[s] * channels[s].Power();
        }

        return watts;
    }
}
