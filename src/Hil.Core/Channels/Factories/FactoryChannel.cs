using System.Numerics;
using System.Numerics.Tensors;
using Hil.Core.Kernels;
using Hil.Core.LinearAlgebra;
using Hil.Core.Randomness;
using Hil.Core.Scenarios;

namespace Hil.Core.Channels.Factories;

/// <summary>
/// A factory as one AP hears it. The clusters are drawn once, where each UAV starts. In flight their directions stay
/// and their phases turn with the UAV's displacement, while the direct ray and the path loss follow the geometry.
/// </summary>
internal sealed class FactoryChannel : IApChannel
{
    private readonly IndoorFactory _factory;
    private readonly Scenario _scenario;
    private readonly AccessPoint _site;
    private readonly Vector3D _position;
    private readonly StreamLayout _streams;
    private readonly FactoryLink[] _links;

    public FactoryChannel(IndoorFactory factory, Scenario scenario, int ap)
    {
        _factory = factory;
        _scenario = scenario;
        _site = scenario.AccessPoints[ap];
        _position = Vector3D.From(_site.Position);
        _streams = new StreamLayout(scenario.Uavs);

        var random = SeededRandom.Create(scenario.Seed, "factory", ap);
        var map = new LargeScaleMap(factory, _position, _site.Surface.Frequency.Gigahertz, random);
        _links = [.. scenario.Uavs.Select(uav => DrawLink(uav, ap, map, random))];
    }

    public bool IsStill => _scenario.Uavs.All(uav => uav.IsStill);

    public IIncidentWaves At(double seconds)
    {
        var groups = new List<RayGroup>();
        foreach (var (k, link) in _links.Index())
        {
            var antennas = _scenario.Uavs[k].AntennasAt(seconds);
            var metres = (Vector3D.Mean(antennas) - _position).Length;
            var lossDb = _factory.PathLossDb(link.LargeScale.HasLineOfSight, metres, _site.Surface.Frequency.Gigahertz);
            var strength = double.Exp10((link.LargeScale.ShadowingDb - lossDb) / 20);
            groups.Add(Echoes(k, strength, seconds));
            if (link.LargeScale.HasLineOfSight)
            {
                var direct = strength * Math.Sqrt(link.LargeScale.KFactor / (1 + link.LargeScale.KFactor));
                groups.AddRange(antennas.Select((antenna, m) => DirectRay(_streams.First[k] + m, antenna, direct)));
            }
        }

        return new RaySet(_streams.StreamCount, _site.Surface.ElementCount, groups);
    }

    private FactoryLink DrawLink(Uav uav, int ap, LargeScaleMap map, Random random)
    {
        var antennas = uav.AntennasAt(0);
        var centre = Vector3D.Mean(antennas);
        var figures = map.At(centre);
        figures = figures with { ShadowingDb = uav.ShadowingDb?[ap] ?? figures.ShadowingDb };
        var echoes = Array.FindAll(ClusterGenerator.Echoes(figures, centre - _position, random), echo =>
            echo.AtAp.Dot(_site.Orientation.Normal) >= 0
        );
        var leaving = Array.ConvertAll(echoes, echo => echo.AtUav * _site.Surface.Wavenumber);

        // A step along a ray's way out shortens it, which advances its phase.
        Complex[] AtAntenna(Vector3D antenna) =>
            [.. echoes.Select((echo, r) => echo.Amplitude * ComplexMath.Phasor(leaving[r].Dot(antenna - centre)))];
        return new FactoryLink(
            figures,
            new SteeringGrid(_site.Surface, Array.ConvertAll(echoes, echo => _site.Orientation.ArrivalFrom(echo.AtAp, 1))),
            leaving,
            Array.ConvertAll(antennas, AtAntenna),
            Array.ConvertAll(echoes, echo => echo.ExcessDelay)
        );
    }

    private RayGroup Echoes(int uav, double strength, double seconds)
    {
        var link = _links[uav];
        var displacement = _scenario.Uavs[uav].DisplacementAt(seconds);
        var phases = Array.ConvertAll(link.Wavevectors, wavevector => wavevector.Dot(displacement));
        var sines = new double[phases.Length];
        var cosines = new double[phases.Length];
        if (phases.Length > 0)
        {
            TensorPrimitives.SinCos<double>(phases, sines, cosines);
        }

        var turns = new Complex[phases.Length];
        for (var r = 0; r < turns.Length; r++)
        {
            turns[r] = new Complex(strength * cosines[r], strength * sines[r]);
        }

        var amplitudes = Array.ConvertAll(link.Amplitudes, antenna => ComplexSpans.Multiply(antenna, turns));
        return new RayGroup(
            _streams.First[uav],
            link.Directions,
            amplitudes,
            Array.ConvertAll(amplitudes, _ => link.ExcessDelays)
        );
    }

    private RayGroup DirectRay(int stream, Vector3D antenna, double strength)
    {
        var toAntenna = antenna - _position;
        var amplitude = Complex.FromPolarCoordinates(strength, -_site.Surface.Wavenumber * toAntenna.Length);
        return RayGroup.Of(stream, _site.Surface, [_site.Orientation.ArrivalFrom(toAntenna.Unit(), amplitude)], [0]);
    }

    /// <summary>The echoes of one UAV that reach the front of the surface.</summary>
    /// <param name="Wavevectors">Of each ray as it leaves the UAV, in rad/m.</param>
    /// <param name="Amplitudes">By antenna and then ray, at the start and without path loss.</param>
    private sealed record FactoryLink(
        LargeScaleParameters LargeScale,
        SteeringGrid Directions,
        Vector3D[] Wavevectors,
        Complex[][] Amplitudes,
        double[] ExcessDelays
    );
}
