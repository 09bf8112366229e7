using System.Numerics;
using Hil.Core.Input;
using Hil.Core.Scenarios;
using static System.FormattableString;

namespace Hil.Core.Channels;

/// <summary>The paper's channel at one AP: one ray for each stream, straight from its antenna.</summary>
/// <param name="shadowingDb">Toward this AP, by UAV.</param>
internal sealed class DirectPaths(Scenario scenario, int ap, double[] shadowingDb) : IApChannel
{
    /// <summary>Nearer than this the path-loss law gives a gain and the direction is undefined.</summary>
    private const double MinMetres = 0.01;

    private readonly AccessPoint _accessPoint = scenario.AccessPoints[ap];
    private readonly Vector3D _position = Vector3D.From(scenario.AccessPoints[ap].Position);

    public DirectPaths(Scenario scenario, int ap)
        : this(scenario, ap, [.. Enumerable.Range(0, scenario.Uavs.Count).Select(k => scenario.ShadowingDb(k)[ap])]) { }

    public bool IsStill => scenario.Uavs.All(uav => uav.IsStill);

    public IIncidentWaves At(double seconds) => new DirectWaves(_accessPoint.Surface, ArrivalsAt(seconds));

    /// <summary>Each stream's plane wave at so many seconds into the flight.</summary>
    public Arrival[] ArrivalsAt(double seconds)
    {
        var arrivals = new List<Arrival>();
        foreach (var (k, uav) in scenario.Uavs.Index())
        {
            var antennas = uav.AntennasAt(seconds);
            var link = LinkOf(k, antennas, seconds);
            arrivals.AddRange(antennas.Select(antenna => ArrivalOf(k, antenna, link, seconds)));
        }

        return [.. arrivals];
    }

    /// <summary>
    /// The link to a UAV's centre at distance d. Its power gain is beta = (wavelength / 4 pi)^2 d^-exponent, times the
    /// shadowing.
    /// </summary>
    public LargeScaleLink LinkOf(int uav, Vector3D[] antennas, double seconds)
    {
        var toCentre = Vector3D.Mean(antennas) - _position;
        var distance = Distance(toCentre, uav, seconds);
        var wavenumber = _accessPoint.Surface.Wavenumber;
        var gain = Math.Pow(distance, -scenario.PathLossExponent) * Math.Pow(10, shadowingDb[uav] / 10);
        var fading = gain / (4 * wavenumber * wavenumber);
        var cosine = toCentre.Dot(_accessPoint.Orientation.Normal) / distance;
        return new LargeScaleLink(distance, Math.Max(cosine, 0), fading) { IsBehind = cosine < 0 };
    }

    /// <summary>
    /// One antenna's plane wave. Strength and element pattern are the link's; direction and phase are the antenna's
    /// own.
    /// </summary>
    public Arrival ArrivalOf(int uav, Vector3D antenna, LargeScaleLink link, double seconds)
    {
        var toAntenna = antenna - _position;
        var path = Distance(toAntenna, uav, seconds);
        var strength = link.IsBehind ? 0 : Math.Sqrt(link.Fading);
        return new Arrival(
            Complex.FromPolarCoordinates(strength, -_accessPoint.Surface.Wavenumber * path),
            toAntenna.Dot(_accessPoint.Orientation.XAxis) / path,
            toAntenna.Dot(_accessPoint.Orientation.YAxis) / path,
            link.Cosine
        );
    }

    private double Distance(Vector3D offset, int uav, double seconds)
    {
        if (offset.Length < MinMetres)
        {
            throw new InputException(
                Invariant($"uav[{uav}] is {offset.Length:G3} m from the position of ap[{ap}] at {seconds:G4} s; ")
                    + Invariant($"they must be at least {MinMetres} m apart.")
            );
        }

        return offset.Length;
    }
}
