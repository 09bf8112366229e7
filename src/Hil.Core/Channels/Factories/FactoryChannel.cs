using System.Numerics;
using System.Numerics.Tensors;
using Hil.Core.Kernels;
using Hil.Core.LinearAlgebra;
using Hil.Core.Randomness;
using Hil.Core.Scenarios;

namespace Hil.Core.Channels.Factories;

/// <summary>
/// The 3GPP indoor-factory channel at one AP. The clusters are drawn once, where each UAV starts. In flight their
/// directions stay and their phases turn with the UAV's displacement, while the direct ray and the path loss follow the
/// geometry.
/// </summary>
internal sealed class FactoryChannel : IApChannel
{
    private readonly IndoorFactory _factory;
    private readonly Scenario _scenario;
    private readonly AccessPoint _accessPoint;
    private readonly Vector3D _position;
    private readonly StreamLayout _streams;
    private readonly FactoryLink[] _links;

    public FactoryChannel(IndoorFactory factory, Scenario scenario, int ap)
    {
        _factory = factory;
        _scenario = scenario;
        _accessPoint = scenario.AccessPoints[ap];
        _position = Vector3D.From(_accessPoint.Position);
        _streams = new StreamLayout(scenario.Uavs);

        var random = SeededRandom.Create(scenario.Seed, "factory", ap);
        var map = new LargeScaleMap(factory, _position, _accessPoint.Surface.Frequency.Gigahertz, random);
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
            var lossDb = _factory.PathLossDb(
                link.LargeScale.HasLineOfSight,
                metres,
                _accessPoint.Surface.Frequency.Gigahertz
            );
            var linkAmplitude = double.Exp10((link.LargeScale.ShadowingDb - lossDb) / 20);
            groups.Add(Echoes(k, linkAmplitude, seconds));
            if (link.LargeScale.HasLineOfSight)
            {
                var direct = linkAmplitude * Math.Sqrt(link.LargeScale.KFactor / (1 + link.LargeScale.KFactor));
                groups.AddRange(antennas.Select((antenna, m) => DirectRay(_streams.First[k] + m, antenna, direct)));
            }
        }

        return new RaySet(_streams.StreamCount, _accessPoint.Surface.ElementCount, groups);
    }

    private FactoryLink DrawLink(Uav uav, int ap, LargeScaleMap map, Random random)
    {
        var antennas = uav.AntennasAt(0);
        var centre = Vector3D.Mean(antennas);
        var largeScale = map.At(centre);
        largeScale = largeScale with { ShadowingDb = uav.ShadowingDb?[ap] ?? largeScale.ShadowingDb };
        var allEchoes = ClusterGenerator.Echoes(largeScale, centre - _position, random);
        var echoes = Array.FindAll(allEchoes, echo => echo.AtAp.Dot(_accessPoint.Orientation.Normal) >= 0);
        var wavevectors = Array.ConvertAll(echoes, echo => echo.AtUav * _accessPoint.Surface.Wavenumber);

        // A step along a ray's way out shortens it, which advances its phase.
        Complex[] AtAntenna(Vector3D antenna) =>
            [.. echoes.Select((echo, r) => echo.Amplitude * ComplexMath.Phasor(wavevectors[r].Dot(antenna - centre)))];
        return new FactoryLink(
            largeScale,
            new SteeringMatrix(
                _accessPoint.Surface,
                Array.ConvertAll(echoes, echo => _accessPoint.Orientation.ArrivalFrom(echo.AtAp, 1))
            ),
            wavevectors,
            Array.ConvertAll(antennas, AtAntenna),
            Array.ConvertAll(echoes, echo => echo.ExcessDelay)
        );
    }

    private RayGroup Echoes(int uav, double linkAmplitude, double seconds)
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

        var phasors = new Complex[phases.Length];
        for (var r = 0; r < phasors.Length; r++)
        {
            phasors[r] = new Complex(linkAmplitude * cosines[r], linkAmplitude * sines[r]);
        }

        var amplitudes = Array.ConvertAll(link.Amplitudes, antenna => ComplexSpans.Multiply(antenna, phasors));
        return new RayGroup(
            _streams.First[uav],
            link.Directions,
            amplitudes,
            Array.ConvertAll(amplitudes, _ => link.ExcessDelays)
        );
    }

    private RayGroup DirectRay(int stream, Vector3D antenna, double linkAmplitude)
    {
        var toAntenna = antenna - _position;
        var amplitude = Complex.FromPolarCoordinates(
            linkAmplitude,
            -_accessPoint.Surface.Wavenumber * toAntenna.Length
        );
        return RayGroup.Of(
            stream,
            _accessPoint.Surface,
            [_accessPoint.Orientation.ArrivalFrom(toAntenna.Unit(), amplitude)],
            [0]
        );
    }

    /// <summary>The echoes of one UAV that reach the front of the surface.</summary>
    /// <param name="Wavevectors">Of each ray as it leaves the UAV, in rad/m.</param>
    /// <param name="Amplitudes">By antenna and then ray, at the start and without path loss.</param>
    private sealed record FactoryLink(
        LargeScaleParameters LargeScale,
        SteeringMatrix Directions,
        Vector3D[] Wavevectors,
        Complex[][] Amplitudes,
        double[] ExcessDelays
    );
}
