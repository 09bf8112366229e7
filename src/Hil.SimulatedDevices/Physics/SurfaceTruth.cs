using System.Numerics;
using Hil.Core.Randomness;
using Hil.Core.Responses;
using Hil.Core.Surfaces;
using MathNet.Numerics;

namespace Hil.SimulatedDevices.Physics;

/// <summary>Draws one manufactured surface: the hidden truth that calibration has to find.</summary>
internal static class SurfaceTruth
{
    public static SurfaceResponse Draw(Surface surface, Impairments faults, Random random)
    {
        var extraPhase = faults.WavenumberError * surface.GuidedWavenumber.InverseMeters;
        var feeder = surface
            .NominalFeeder()
            .Select(
                (nominal, n) =>
                {
                    var rho = surface.FeedDistance[n];
                    var gain =
                        Math.Sqrt(faults.Efficiency)
                        * Math.Exp(-faults.FeederLoss * rho)
                        * Math.Pow(10, faults.GainErrorDb * random.NextGaussian() / 20);
                    return nominal
                        * Complex.FromPolarCoordinates(
                            gain,
                            double.DegreesToRadians(faults.PhaseErrorDegrees * random.NextGaussian()) - (extraPhase * rho)
                        );
                }
            )
            .ToArray();

        var curve = faults.Varactor?.Curve(surface.WireLevels) ?? new LevelCurve([AtRandomPhase(faults.OffLeakage, random), 1]);
        var curves = Enumerable.Repeat(curve, surface.ElementCount).ToArray();
        var broken = Combinatorics.GeneratePermutation(surface.ElementCount, random).Take(faults.DeadElements + faults.StuckElements);
        foreach (var (rank, n) in broken.Index())
        {
            curves[n] = LevelCurve.Constant(rank < faults.DeadElements ? 0 : curve.At(1));
        }

        return new SurfaceResponse(surface, feeder, curves)
        {
            Leakage = AtRandomPhase(faults.DirectLeakage, random),
            Coupling = faults.Coupling == 0 ? null : DrawCoupling(surface, faults, random),
        };
    }

    private static MutualCoupling DrawCoupling(Surface surface, Impairments faults, Random random)
    {
        var nearest = AtRandomPhase(faults.Coupling, random);
        var phasePerPitch = surface.Wavenumber * surface.Pitch.Meters;
        return new MutualCoupling(surface, faults.CouplingKind, (dx, dy) =>
        {
            var pitches = double.Hypot(dx, dy);
            return pitches == 0 || Math.Max(Math.Abs(dx), Math.Abs(dy)) > faults.CouplingRings
                ? Complex.Zero
                : nearest * Complex.FromPolarCoordinates(1 / (pitches * pitches), -phasePerPitch * (pitches - 1));
        });
    }

    private static Complex AtRandomPhase(double magnitude, Random random) =>
        Complex.FromPolarCoordinates(magnitude, random.NextUniform(-Math.PI, Math.PI));
}
