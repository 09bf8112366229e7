using Hil.Core.Input;
using Hil.Core.Scenarios;

namespace Hil.Core.Channels;

/// <summary>Every stream's direct wave at every AP at one moment of the flight.</summary>
public sealed class HallChannel
{
    internal HallChannel(StreamLayout streams, Arrival[][] arrivals, LargeScaleLink[][] links)
    {
        Streams = streams;
        Arrivals = arrivals;
        Links = links;
    }

    /// <summary>The numbering of the UAVs' antennas.</summary>
    public StreamLayout Streams { get; }

    /// <summary>The number of APs, L.</summary>
    public int ApCount => Arrivals.Length;

    /// <summary>By AP, then stream.</summary>
    internal Arrival[][] Arrivals { get; }

    /// <summary>By AP, then UAV.</summary>
    internal LargeScaleLink[][] Links { get; }

    /// <summary>Each stream's plane wave at one AP.</summary>
    public IReadOnlyList<Arrival> ArrivalsAt(int ap) => Arrivals[ap];

    /// <summary>The paper's line-of-sight channel. A scenario's echoes are not part of it.</summary>
    /// <exception cref="InputException">A UAV is at an AP's position.</exception>
    public static HallChannel At(Scenario scenario, TimeSpan time)
    {
        var seconds = time.TotalSeconds;
        var streams = new StreamLayout(scenario.Uavs);
        var antennas = scenario.Uavs.Select(uav => uav.AntennasAt(seconds)).ToArray();
        var shadowing = Enumerable.Range(0, antennas.Length).Select(scenario.ShadowingDb).ToArray();
        var arrivals = new Arrival[scenario.AccessPoints.Count][];
        var links = new LargeScaleLink[arrivals.Length][];
        for (var l = 0; l < arrivals.Length; l++)
        {
            var paths = new DirectPaths(scenario, l, Array.ConvertAll(shadowing, uav => uav[l]));
            arrivals[l] = new Arrival[streams.StreamCount];
            links[l] = new LargeScaleLink[antennas.Length];
            for (var k = 0; k < antennas.Length; k++)
            {
                links[l][k] = paths.LinkOf(k, antennas[k], seconds);
                for (var m = 0; m < antennas[k].Length; m++)
                {
                    arrivals[l][streams.First[k] + m] = paths.ArrivalOf(k, antennas[k][m], links[l][k], seconds);
                }
            }
        }

        return new HallChannel(streams, arrivals, links);
    }
}
