using System.Numerics;
using Hil.Core.Randomness;
using Hil.Core.Responses;
using Hil.Core.Surfaces;
using Hil.Core.Surfaces.Feeds;
using Hil.SimulatedDevices.Physics.Surfaces;
using MathNet.Numerics;

namespace Hil.SimulatedDevices.Physics;

/// <summary>Draws one manufactured surface: the hidden truth that calibration has to find.</summary>
internal static class SurfaceTruth
{
    /// <summary>The truth has a coefficient for every radiator, whether or not it shares its control.</summary>
    public static SurfaceResponse Draw(Surface drawing, Impairments faults, Random random)
    {
        var surface = drawing.Radiators;
        Complex DrawError(int _) =>
            Complex.FromPolarCoordinates(
                Math.Pow(10, faults.GainErrorDb * random.NextGaussian() / 20),
                double.DegreesToRadians(faults.PhaseErrorDegrees * random.NextGaussian())
            );
        var errors = Enumerable.Range(0, surface.ElementCount).Select(DrawError).ToArray();
        var curves = DrawCurves(surface, faults, random);
        var leakage = AtRandomPhase(faults.DirectLeakage, random);
        var throughAir = faults.Coupling == 0 ? null : DrawCoupling(surface, faults, random);
        var propagation =
            surface.Propagation
            + new Complex(faults.FeederLoss, faults.WavenumberError * surface.Propagation.Imaginary);
        var loaded = DrawLoadedFeed(surface, propagation, faults.Loading, random);
        var feeder = loaded?.Feeder ?? surface.FeederFor(propagation);

        // An element's error is in how it couples to the feed, so it scales both what it sends to the port and what it
        // sends to the others.
        Complex Between(int n, int m) =>
            (throughAir?[n, m] ?? 0) - (faults.Loading.Strength / 2 * errors[n] * errors[m] * loaded.Green(n, m));
        return new SurfaceResponse(
            surface,
            [.. feeder.Zip(errors, (g, error) => Math.Sqrt(faults.Efficiency) * g * error)],
            curves
        )
        {
            Leakage = leakage,
            Coupling = loaded is null
                ? throughAir
                : MutualCoupling.Reciprocal(surface, CouplingKind.PatternDependent, Between),
        };
    }

    private static LoadedFeed? DrawLoadedFeed(Surface surface, Complex propagation, FeedLoading loading, Random random)
    {
        if (loading.Strength == 0)
        {
            return null;
        }

        return surface.FeedNetwork is RowWaveguides
            ? TransmissionLines.Draw(surface, propagation, loading.EndReflection, random)
            : Cavity.Draw(surface, propagation.Imaginary, loading, random);
    }

    private static LevelCurve[] DrawCurves(Surface surface, Impairments faults, Random random)
    {
        var detuning = surface.Frequency.Hertz / faults.Resonance ?? 1;
        var curve = faults.Varactor?.Curve(surface.WireLevels, detuning)
            ?? new LevelCurve([AtRandomPhase(faults.OffLeakage, random), Varactor.Lorentzian(detuning)]);
        var curves = Enumerable.Repeat(curve, surface.ElementCount).ToArray();
        var broken = Combinatorics
            .GeneratePermutation(surface.ElementCount, random)
            .Take(faults.DeadElements + faults.StuckElements);
        foreach (var (rank, n) in broken.Index())
        {
            curves[n] = LevelCurve.Constant(rank < faults.DeadElements ? 0 : curve.At(1));
        }

        return curves;
    }

    private static MutualCoupling DrawCoupling(Surface surface, Impairments faults, Random random)
    {
        var nearest = AtRandomPhase(faults.Coupling, random);
        var phasePerPitch = surface.Wavenumber * surface.Layout.Spacing;
        return NeighbourCoupling.Create(surface, faults.CouplingKind, faults.CouplingRings, pitches =>
            nearest * Complex.FromPolarCoordinates(1 / (pitches * pitches), -phasePerPitch * (pitches - 1))
        );
    }

    private static Complex AtRandomPhase(double magnitude, Random random) =>
        Complex.FromPolarCoordinates(magnitude, random.NextUniform(-Math.PI, Math.PI));
}
