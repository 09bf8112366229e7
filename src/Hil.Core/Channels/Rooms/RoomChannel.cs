using System.Numerics;
using Hil.Core.Kernels;
using Hil.Core.Randomness;
using Hil.Core.Scenarios;
using Hil.Core.Surfaces;

namespace Hil.Core.Channels.Rooms;

/// <summary>
/// A room's channel at one AP, by the image method with single bounces. Every ray's phase follows from its length, so
/// the channel changes smoothly in flight. All APs share the scatterers and the strengths of the reflections. The
/// constants were chosen by judgement.
/// </summary>
internal sealed class RoomChannel : IApChannel
{
    /// <summary>A wall's rms strength beside a scatterer's at one metre.</summary>
    private const double WallStrength = 0.3;

    /// <summary>A scatterer is not a point to a UAV nearer than this many metres, and grows no stronger.</summary>
    private const double MinUavDistanceMetres = 3;

    /// <summary>Scatterers stand up to this share of the room's height.</summary>
    private const double ClutterHeight = 0.6;

    /// <summary>Keeps an AP that touches a scatterer from dividing by zero.</summary>
    private const double MinApDistanceMetres = 1e-3;

    private readonly Room _room;
    private readonly Scenario _scenario;
    private readonly AccessPoint _accessPoint;
    private readonly Vector3D _position;
    private readonly DirectPaths _direct;
    private readonly Wall[] _walls;
    private readonly Scatterer[] _scatterers;
    private readonly SteeringMatrix _scattererDirections;

    public RoomChannel(Room room, Scenario scenario, int ap)
    {
        _room = room;
        _scenario = scenario;
        _accessPoint = scenario.AccessPoints[ap];
        _position = Vector3D.From(_accessPoint.Position);
        _direct = new DirectPaths(scenario, ap);

        var random = SeededRandom.Create(scenario.Seed, "room");
        // The floor, the two walls across x, and the two across y.
        (int Axis, double At)[] planes = [(2, 0), (0, 0), (0, room.Size.X), (1, 0), (1, room.Size.Y)];
        _walls =
        [
            .. planes.Select(plane => new Wall(plane.Axis, plane.At, WallStrength * random.NextComplexGaussian())),
        ];
        _scatterers = [.. Enumerable.Range(0, room.Scatterers).Select(_ => DrawScatterer(random))];
        Arrival Toward(Scatterer scatterer) =>
            _accessPoint.Orientation.ArrivalFrom((scatterer.Point - _position).Unit(), 1);
        _scattererDirections = new SteeringMatrix(_accessPoint.Surface, Array.ConvertAll(_scatterers, Toward));
    }

    public bool IsStill => _direct.IsStill;

    public IIncidentWaves At(double seconds)
    {
        var groups = new List<RayGroup>();
        var scattered = new List<(Complex[] Amplitudes, double[] Delays)>();
        foreach (var (k, uav) in _scenario.Uavs.Index())
        {
            var antennas = uav.AntennasAt(seconds);
            var link = _direct.LinkOf(k, antennas, seconds);
            foreach (var antenna in antennas)
            {
                var echoScale = Math.Sqrt(link.Fading * Math.Pow(10, -_room.KFactorDb / 10) / EchoPower(antenna));
                var direct = _direct.ArrivalOf(k, antenna, link, seconds);
                groups.Add(MirroredRays(stream: scattered.Count, antenna, direct, echoScale));
                scattered.Add(ScatteredRays(antenna, echoScale));
            }
        }

        Complex[][] amplitudes = [.. scattered.Select(stream => stream.Amplitudes)];
        groups.Add(new RayGroup(0, _scattererDirections, amplitudes, [.. scattered.Select(stream => stream.Delays)]));
        return new RaySet(scattered.Count, _accessPoint.Surface.ElementCount, groups);
    }

    private Scatterer DrawScatterer(Random random)
    {
        var point = new Vector3D(
            random.NextDouble() * _room.Size.X,
            random.NextDouble() * _room.Size.Y,
            random.NextDouble() * _room.Size.Z * ClutterHeight
        );
        var metres = Math.Max((point - _position).Length, MinApDistanceMetres);
        return new Scatterer(point, random.NextComplexGaussian() / metres, metres, Transmission(point, _position));
    }

    /// <summary>The power of all echoes of one antenna, before they are scaled to the K-factor.</summary>
    private double EchoPower(Vector3D antenna)
    {
        var power = 0.0;
        foreach (var wall in _walls)
        {
            power += (wall.Strength / (wall.Image(antenna) - _position).Length).Power();
        }

        foreach (var scatterer in _scatterers)
        {
            power += (scatterer.Strength / Math.Max((scatterer.Point - antenna).Length, MinUavDistanceMetres)).Power();
        }

        return power;
    }

    /// <summary>The direct ray, and one from the antenna's image in each wall.</summary>
    private RayGroup MirroredRays(int stream, Vector3D antenna, Arrival direct, double echoScale)
    {
        var rays = new Arrival[1 + _walls.Length];
        var delays = new double[rays.Length];
        rays[0] = direct with { Amplitude = direct.Amplitude * Transmission(antenna, _position) };
        delays[0] = (antenna - _position).Length / Surface.SpeedOfLight;
        foreach (var (i, wall) in _walls.Index())
        {
            var toImage = wall.Image(antenna) - _position;
            var reflection = wall.Crossing(_position, toImage);
            var transmission = Transmission(antenna, reflection) * Transmission(reflection, _position);
            var amplitude = wall.Strength * (echoScale * transmission / toImage.Length) * PathPhasor(toImage.Length);
            rays[1 + i] = _accessPoint.Orientation.ArrivalFrom(toImage.Unit(), amplitude);
            delays[1 + i] = toImage.Length / Surface.SpeedOfLight;
        }

        return RayGroup.Of(stream, _accessPoint.Surface, rays, delays);
    }

    private (Complex[] Amplitudes, double[] Delays) ScatteredRays(Vector3D antenna, double echoScale)
    {
        var amplitudes = new Complex[_scatterers.Length];
        var delays = new double[_scatterers.Length];
        for (var i = 0; i < amplitudes.Length; i++)
        {
            var scatterer = _scatterers[i];
            var firstLeg = (scatterer.Point - antenna).Length;
            var transmission = Transmission(antenna, scatterer.Point) * scatterer.TransmissionToAp;
            var scale = echoScale * transmission / Math.Max(firstLeg, MinUavDistanceMetres);
            amplitudes[i] = scatterer.Strength * scale * PathPhasor(firstLeg + scatterer.MetresToAp);
            delays[i] = (firstLeg + scatterer.MetresToAp) / Surface.SpeedOfLight;
        }

        return (amplitudes, delays);
    }

    private Complex PathPhasor(double metres) => ComplexMath.Phasor(-_accessPoint.Surface.Wavenumber * metres);

    /// <summary>The share of the amplitude that all shelves leave on a straight path.</summary>
    private double Transmission(Vector3D start, Vector3D end)
    {
        var transmission = 1.0;
        for (var i = 0; i < _room.Shelves.Count; i++)
        {
            transmission *= _room.Shelves[i].Transmission(start, end);
        }

        return transmission;
    }

    /// <summary>A point that returns an echo.</summary>
    /// <param name="Strength">With the spreading on the way to the AP.</param>
    private sealed record Scatterer(Vector3D Point, Complex Strength, double MetresToAp, double TransmissionToAp);

    /// <summary>A reflecting plane, on which the coordinate of one axis has a given value.</summary>
    private sealed record Wall(int Axis, double At, Complex Strength)
    {
        public Vector3D Image(Vector3D point)
        {
            var normal = new Vector3D(Axis == 0 ? 1 : 0, Axis == 1 ? 1 : 0, Axis == 2 ? 1 : 0);
            return point + (normal * (2 * (At - point[Axis])));
        }

        public Vector3D Crossing(Vector3D start, Vector3D travel) =>
            travel[Axis] == 0 ? start : start + (travel * ((At - start[Axis]) / travel[Axis]));
    }
}
