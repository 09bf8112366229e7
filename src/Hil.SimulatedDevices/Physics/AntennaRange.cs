using System.Numerics;
using Hil.Core.Channels;
using Hil.Core.Input;
using Hil.Core.Kernels;
using Hil.Core.Responses;
using Hil.Core.Scenarios;
using Hil.Core.Surfaces;

namespace Hil.SimulatedDevices.Physics;

/// <summary>
/// The range on which a surface is calibrated, as it was really set up. By default it is ideal, with the source at
/// infinity.
/// </summary>
internal sealed record AntennaRange
{
    // Where the wall's echo comes from, as the table's angles in degrees at which it is at broadside. Chosen.
    private const double EchoFirstAxis = 48;
    private const double EchoSecondAxis = 17;

    /// <summary>From the table's pivot to the source, in metres.</summary>
    public double Distance { get; init; } = double.PositiveInfinity;

    /// <summary>The surface's centre from the pivot, in the surface's own frame and in metres.</summary>
    public Vector3D Offset { get; init; }

    /// <summary>The true angle of each axis, in degrees, when it reads zero.</summary>
    public (double First, double Second) AxisZero { get; init; }

    /// <summary>The degrees that each axis turns for one that it is asked to.</summary>
    public (double First, double Second) AxisScale { get; init; } = (1, 1);

    /// <summary>The degrees of phase that the cable adds for a degree of each axis.</summary>
    public (double First, double Second) CablePhase { get; init; }

    /// <summary>The source's amplitude falls as the cosine of the angle off its axis, to this power.</summary>
    public double HornExponent { get; init; }

    /// <summary>The amplitude of a wall's echo over that of the direct wave.</summary>
    public double Echo { get; init; }

    /// <summary>Seconds that the direct wave takes through cables and air.</summary>
    public double Delay { get; init; }

    /// <summary>Seconds by which the echo follows the direct wave.</summary>
    public double EchoDelay { get; init; }

    /// <summary>When set, a horn of this gain, in dBi, stands in the surface's place.</summary>
    public double? ReferenceHornDbi { get; init; }

    /// <summary>These with whatever the table sets.</summary>
    public AntennaRange Override(TomlSection table) =>
        new()
        {
            Distance = table["source_distance"]?.Quantity(Dimension.Length, 0.01, 1e4) ?? Distance,
            Offset = table["pivot_offset"] is { } offset ? ReadPoint(offset) : Offset,
            AxisZero = ReadAxes(table["axis_zero_deg"], axis => axis.Quantity(Dimension.Degrees, -45, 45)) ?? AxisZero,
            AxisScale = ReadAxes(table["axis_scale"], axis => axis.Number(-2, 2)) ?? AxisScale,
            CablePhase = ReadAxes(table["cable_phase"], axis => axis.Number(-10, 10)) ?? CablePhase,
            HornExponent = table["source_exponent"]?.Number(0, 100) ?? HornExponent,
            Echo = table["range_echo"]?.Number(0, 1) ?? Echo,
            Delay = table["range_delay"]?.Quantity(Dimension.Time, 0, 1e-5) ?? Delay,
            EchoDelay = table["range_echo_delay"]?.Quantity(Dimension.Time, 0, 1e-5) ?? EchoDelay,
            ReferenceHornDbi = table["reference_horn_dbi"]?.Number(-30, 60) ?? ReferenceHornDbi,
        };

    /// <summary>
    /// The surface's output for a source of unit amplitude at the pivot: (direct + Echo exp(-j 2 pi f EchoDelay) echo)
    /// exp(-j 2 pi f Delay) exp(j cable phase).
    /// </summary>
    /// <param name="first">The angle that the first axis was asked for, in degrees.</param>
    /// <param name="second">The same for the second axis.</param>
    public Complex Output(SurfaceResponse truth, Complex[] weights, TableMount mount, double first, double second)
    {
        Complex Delayed(double seconds) => ComplexMath.Phasor(-2 * Math.PI * truth.Surface.Frequency.Hertz * seconds);
        if (ReferenceHornDbi is { } dbi)
        {
            return HornAmplitude(truth.Surface, dbi) * Delayed(Delay);
        }

        var trueFirst = AxisZero.First + (AxisScale.First * first);
        var trueSecond = AxisZero.Second + (AxisScale.Second * second);
        var toward = mount.DirectionAt(trueFirst, trueSecond);
        var output = double.IsFinite(Distance)
            ? SphericalWaveOutput(truth, weights, toward)
            : PlaneWaveOutput(truth, weights, toward);
        if (Echo > 0)
        {
            var towardWall = mount.DirectionAt(trueFirst - EchoFirstAxis, trueSecond - EchoSecondAxis);
            output += Echo * Delayed(EchoDelay) * PlaneWaveOutput(truth, weights, towardWall);
        }

        var cableDegrees = (CablePhase.First * first) + (CablePhase.Second * second);
        return output * Delayed(Delay) * ComplexMath.Phasor(double.DegreesToRadians(cableDegrees));
    }

    private static Vector3D ReadPoint(TomlValue value)
    {
        var xyz = SurfaceReader.Point(value, 3);
        return new Vector3D(xyz[0].Meters, xyz[1].Meters, xyz[2].Meters);
    }

    private static (double, double)? ReadAxes(TomlValue? value, Func<TomlValue, double> read) =>
        value?.List(2, 2, "numbers, one for each axis") is [var first, var second] ? (read(first), read(second)) : null;

    /// <summary>
    /// sqrt(G / G_cell). An output of 1 is that of one element alone on a lossless feed, whose cell of area A has the
    /// gain G_cell = 4 pi A / lambda^2.
    /// </summary>
    private static double HornAmplitude(Surface surface, double dbi)
    {
        var cellGain = 4 * Math.PI * Math.Pow(surface.Layout.Spacing / surface.Wavelength.Meters, 2);
        return Math.Sqrt(Math.Pow(10, dbi / 10) / cellGain);
    }

    /// <summary>The far-field output times exp(j k u . Offset), where u points toward the source.</summary>
    private Complex PlaneWaveOutput(SurfaceResponse truth, Complex[] weights, Direction toward)
    {
        var advance = Vector3D.FromAngles(toward.Theta.Radians, toward.Phi.Radians).Dot(Offset);
        return truth.Output(weights, Arrival.From(toward)) * ComplexMath.Phasor(truth.Surface.Wavenumber * advance);
    }

    /// <summary>
    /// An element that is r metres from the source meets the wave taper (Distance / r) exp(-j k (r - Distance)), and
    /// weights it by its own cosine pattern. The taper is the source's, off its axis.
    /// </summary>
    private Complex SphericalWaveOutput(SurfaceResponse truth, Complex[] weights, Direction toward)
    {
        var axis = Vector3D.FromAngles(toward.Theta.Radians, toward.Phi.Radians);
        var layout = truth.Surface.Layout;
        (Complex Wave, double Cosine) IncidentAt(double x, double y)
        {
            var path = (axis * Distance) - Offset - new Vector3D(x, y, 0);
            var taper = Math.Pow(Math.Max(0, path.Unit().Dot(axis)), HornExponent);
            var amplitude = taper * Distance / path.Length;
            var phase = -truth.Surface.Wavenumber * (path.Length - Distance);
            return (Complex.FromPolarCoordinates(amplitude, phase), Math.Max(0, path.Unit().Z));
        }

        var output = truth.Leakage * IncidentAt(0, 0).Wave;
        for (var n = 0; n < weights.Length; n++)
        {
            var (wave, cosine) = IncidentAt(layout.X[n], layout.Y[n]);
            output += weights[n] * wave * Math.Pow(cosine, truth.CosineExponent);
        }

        return output;
    }
}
