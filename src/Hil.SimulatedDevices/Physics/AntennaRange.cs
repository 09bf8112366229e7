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
    // Where the wall's echo comes from, as angles of the table at which it would be at broadside.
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
    public AntennaRange Override(TomlSection table)
    {
        (double, double)? OfAxes(string key, Func<TomlValue, double> read) =>
            table[key]?.List(2, 2, "numbers, one for each axis") is [var first, var second]
                ? (read(first), read(second))
                : null;
        return new()
        {
            Distance = table["source_distance"]?.Quantity(Dimension.Length, 0.01, 1e4) ?? Distance,
            Offset =
                table["pivot_offset"] is { } offset && SurfaceReader.Point(offset, 3) is var xyz
                    ? new Vector3D(xyz[0].Meters, xyz[1].Meters, xyz[2].Meters)
                    : Offset,
            AxisZero = OfAxes("axis_zero_deg", value => value.Quantity(Dimension.Degrees, -45, 45)) ?? AxisZero,
            AxisScale = OfAxes("axis_scale", value => value.Number(-2, 2)) ?? AxisScale,
            CablePhase = OfAxes("cable_phase", value => value.Number(-10, 10)) ?? CablePhase,
            HornExponent = table["source_exponent"]?.Number(0, 100) ?? HornExponent,
            Echo = table["range_echo"]?.Number(0, 1) ?? Echo,
            Delay = table["range_delay"]?.Quantity(Dimension.Time, 0, 1e-5) ?? Delay,
            EchoDelay = table["range_echo_delay"]?.Quantity(Dimension.Time, 0, 1e-5) ?? EchoDelay,
            ReferenceHornDbi = table["reference_horn_dbi"]?.Number(-30, 60) ?? ReferenceHornDbi,
        };
    }

    /// <summary>The surface's output for a source of unit amplitude at the pivot.</summary>
    /// <param name="first">The angle that the first axis was asked for, in degrees.</param>
    public Complex Output(SurfaceResponse truth, Complex[] weights, TableMount mount, double first, double second)
    {
        Complex Delayed(double seconds) => ComplexMath.Phasor(-2 * Math.PI * truth.Surface.Frequency.Hertz * seconds);
        if (ReferenceHornDbi is { } dbi)
        {
            // An output of 1 is that of one element alone on a lossless feed, whose cell of area A has the gain 4 pi A
            // / lambda^2.
            var cellGain = 4 * Math.PI * Math.Pow(truth.Surface.Layout.Spacing / truth.Surface.Wavelength.Meters, 2);
            return Math.Sqrt(Math.Pow(10, dbi / 10) / cellGain) * Delayed(Delay);
        }

        var trueFirst = AxisZero.First + (AxisScale.First * first);
        var trueSecond = AxisZero.Second + (AxisScale.Second * second);
        var toward = mount.DirectionAt(trueFirst, trueSecond);
        var output = double.IsFinite(Distance) ? FromNear(truth, weights, toward) : FromAfar(truth, weights, toward);
        if (Echo > 0)
        {
            output +=
                Echo
                * Delayed(EchoDelay)
                * FromAfar(truth, weights, mount.DirectionAt(trueFirst - EchoFirstAxis, trueSecond - EchoSecondAxis));
        }

        return output
            * Delayed(Delay)
            * ComplexMath.Phasor(double.DegreesToRadians((CablePhase.First * first) + (CablePhase.Second * second)));
    }

    private Complex FromAfar(SurfaceResponse truth, Complex[] weights, Direction toward)
    {
        var advance = Vector3D.FromAngles(toward.Theta.Radians, toward.Phi.Radians).Dot(Offset);
        return truth.Output(weights, Arrival.From(toward)) * ComplexMath.Phasor(truth.Surface.Wavenumber * advance);
    }

    private Complex FromNear(SurfaceResponse truth, Complex[] weights, Direction toward)
    {
        var axis = Vector3D.FromAngles(toward.Theta.Radians, toward.Phi.Radians);
        var layout = truth.Surface.Layout;
        (Complex Wave, double Cosine) At(double x, double y)
        {
            var path = (axis * Distance) - Offset - new Vector3D(x, y, 0);
            var taper = Math.Pow(Math.Max(0, path.Unit().Dot(axis)), HornExponent);
            var wave = Complex.FromPolarCoordinates(
                taper * Distance / path.Length,
                -truth.Surface.Wavenumber * (path.Length - Distance)
            );
            return (wave, Math.Max(0, path.Unit().Z));
        }

        var output = truth.Leakage * At(0, 0).Wave;
        for (var n = 0; n < weights.Length; n++)
        {
            var (wave, cosine) = At(layout.X[n], layout.Y[n]);
            output += weights[n] * wave * Math.Pow(cosine, truth.CosineExponent);
        }

        return output;
    }
}
