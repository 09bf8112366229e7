using System.Numerics;
using Hil.Core.Input;
using Hil.Core.Kernels;
using Hil.Core.Randomness;

namespace Hil.Core.Scenarios;

/// <summary>
/// Draws how a real hall differs from its plan: in positions, mountings, flight paths and cable lengths. Each figure is
/// a standard deviation; lengths are for each axis.
/// </summary>
internal sealed record SurveyErrors
{
    /// <summary>The periods of a UAV's wander lie between these, in seconds.</summary>
    private const double ShortestPeriod = 1;
    private const double LongestPeriod = 5;
    private const int WanderTerms = 3;

    /// <summary>A wave in PTFE cable is this much slower than in air.</summary>
    private const double CableIndex = 1.43;

    /// <summary>Of every AP's and every UAV's position, in metres.</summary>
    public double Position { get; init; }

    /// <summary>Of every AP's mounting, about each axis.</summary>
    public double TiltDegrees { get; init; }

    /// <summary>Of a UAV about its straight flight, in metres.</summary>
    public double Wander { get; init; }

    /// <summary>Of the cable to each transmitting antenna and from each surface, in metres.</summary>
    public double CableLength { get; init; }

    /// <summary>Reads the keys of <c>[simulation]</c> that concern the hall.</summary>
    public static SurveyErrors Read(TomlSection table) =>
        new()
        {
            Position = table["survey_error"]?.Quantity(Dimension.Length, 0, 100) ?? 0,
            TiltDegrees = table["tilt_error_deg"]?.Quantity(Dimension.Degrees, 0, 45) ?? 0,
            Wander = table["wander"]?.Quantity(Dimension.Length, 0, 100) ?? 0,
            CableLength = table["cable_error"]?.Quantity(Dimension.Length, 0, 100) ?? 0,
        };

    /// <summary>The hall as it truly is, drawn from the plan's seed.</summary>
    public Scenario Truth(Scenario plan) =>
        plan with
        {
            AccessPoints =
            [
                .. plan.AccessPoints.Select(
                    (ap, l) => WithMountingErrors(ap, SeededRandom.Create(plan.Seed, "mount", l))
                ),
            ],
            Uavs =
            [
                .. plan.Uavs.Select((uav, k) => WithFlightErrors(uav, SeededRandom.Create(plan.Seed, "flight", k))),
            ],
            Fleet = null,
        };

    /// <summary>The phase that the cables add to each stream at one AP.</summary>
    public Complex[] Cables(Scenario plan, int ap)
    {
        var radiansPerMetre = CableIndex * plan.AccessPoints[ap].Surface.Wavenumber;
        var receiverCableMetres = CableLength * SeededRandom.Create(plan.Seed, "receiver cable", ap).NextGaussian();
        var random = SeededRandom.Create(plan.Seed, "antenna cables");
        Complex Phase(Antenna _) =>
            ComplexMath.Phasor(-radiansPerMetre * (receiverCableMetres + (CableLength * random.NextGaussian())));
        return [.. plan.Uavs.SelectMany(uav => uav.Antennas).Select(Phase)];
    }

    private static Vector3D Gaussian(Random random) =>
        new(random.NextGaussian(), random.NextGaussian(), random.NextGaussian());

    private AccessPoint WithMountingErrors(AccessPoint ap, Random random)
    {
        var position = Vector3D.From(ap.Position) + (Gaussian(random) * Position);
        var rotation = Gaussian(random) * double.DegreesToRadians(TiltDegrees);
        // A small rotation, to first order.
        Vector3D Rotated(Vector3D axis) => axis + rotation.Cross(axis);
        var tilted = Orientation.TryFacing(Rotated(ap.Orientation.Normal), Rotated(ap.Orientation.XAxis));
        return ap with { Position = position.ToPosition(), Orientation = tilted ?? ap.Orientation };
    }

    private Uav WithFlightErrors(Uav uav, Random random)
    {
        var moved = uav.Moved(Gaussian(random) * Position);
        if (Wander == 0)
        {
            return moved;
        }

        // A sinusoid's mean square is half its amplitude's.
        var terms = Enumerable
            .Range(0, WanderTerms)
            .Select(_ =>
                (
                    Amplitude: Gaussian(random) * (Wander * Math.Sqrt(2.0 / WanderTerms)),
                    Rate: Math.Tau / random.NextUniform(ShortestPeriod, LongestPeriod),
                    Phase: random.NextUniform(0, Math.Tau)
                )
            )
            .ToArray();
        Vector3D Offset(double seconds) =>
            terms.Aggregate(default(Vector3D), (sum, term) =>
                sum + (term.Amplitude * Math.Sin((term.Rate * seconds) + term.Phase))
            );
        return moved with { Wander = Offset };
    }
}
