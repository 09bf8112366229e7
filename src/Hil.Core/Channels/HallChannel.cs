using System.Numerics;
using Hil.Core.Input;
using Hil.Core.Scenarios;
using static System.FormattableString;

namespace Hil.Core.Channels;

/// <summary>Every stream's wave at every AP at one moment of the flight.</summary>
public sealed class HallChannel
{
    /// <summary>Nearer than this the path-loss law gives a gain and the direction is undefined.</summary>
    private const double MinMetres = 0.01;

    internal HallChannel(StreamLayout streams, Arrival[][] arrivals, Link[][] links) => (Streams, Arrivals, Links) = (streams, arrivals, links);

    public StreamLayout Streams { get; }

    public int ApCount => Arrivals.Length;

    /// <summary>By AP, then stream.</summary>
    internal Arrival[][] Arrivals { get; }

    /// <summary>By AP, then UAV.</summary>
    internal Link[][] Links { get; }

    public IReadOnlyList<Arrival> ArrivalsAt(int ap) => Arrivals[ap];

    /// <summary>The paper's line-of-sight channel.</summary>
    /// <exception cref="InputException">A UAV is at an AP's position.</exception>
    public static HallChannel At(Scenario scenario, TimeSpan time)
    {
        var streams = new StreamLayout(scenario.Uavs);
        var antennas = scenario.Uavs.Select(uav => uav.AntennasAt(time.TotalSeconds)).ToArray();
        var shadowing = Enumerable.Range(0, antennas.Length).Select(scenario.ShadowingDb).ToArray();
        var arrivals = new Arrival[scenario.AccessPoints.Count][];
        var links = new Link[arrivals.Length][];
        for (var l = 0; l < arrivals.Length; l++)
        {
            var ap = Vector3D.From(scenario.AccessPoints[l].Position);
            var wavenumber = scenario.AccessPoints[l].Surface.Wavenumber;
            (arrivals[l], links[l]) = (new Arrival[streams.StreamCount], new Link[antennas.Length]);
            for (var k = 0; k < antennas.Length; k++)
            {
                var toCentre = Vector3D.Mean(antennas[k]) - ap;
                var distance = Apart(toCentre, l, k, time);
                var fading = Math.Pow(distance, -scenario.PathLossExponent) * Math.Pow(10, shadowing[k][l] / 10) / (4 * wavenumber * wavenumber);
                links[l][k] = new Link(distance, Math.Abs(toCentre.Z) / distance, fading);
                for (var m = 0; m < antennas[k].Length; m++)
                {
                    var toAntenna = antennas[k][m] - ap;
                    var path = Apart(toAntenna, l, k, time);
                    var amplitude = Complex.FromPolarCoordinates(Math.Sqrt(fading), -wavenumber * path);
                    arrivals[l][streams.First[k] + m] = new Arrival(amplitude, toAntenna.X / path, toAntenna.Y / path, links[l][k].Cosine);
                }
            }
        }

        return new HallChannel(streams, arrivals, links);
    }

    private static double Apart(Vector3D offset, int ap, int uav, TimeSpan time) =>
        offset.Length >= MinMetres
            ? offset.Length
            : throw new InputException(
                Invariant(
                    $"uav[{uav}] is {offset.Length:G3} m from the position of ap[{ap}] at {time.TotalSeconds:G4} s; they must be at least {MinMetres} m apart."
                )
            );
}
