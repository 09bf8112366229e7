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
    /// <summary>
    /// The truth has a coefficient for every radiator, whether or not it shares its control. A seed's surface depends
    /// on the order of the random draws here.
    /// </summary>
    public static SurfaceResponse Draw(Surface nominal, Impairments impairments, Random random)
    {
        var surface = nominal.Radiators;
        var errors = Enumerable.Range(0, surface.ElementCount).Select(_ => DrawError(impairments, random)).ToArray();
        var curves = DrawCurves(surface, impairments, random);
        var leakage = AtRandomPhase(impairments.DirectLeakage, random);
        var coupling = impairments.Coupling == 0 ? null : DrawCoupling(surface, impairments, random);

        // gamma = alpha + j beta, per metre.
        var betaError = impairments.WavenumberError * surface.Propagation.Imaginary;
        var propagation = surface.Propagation + new Complex(impairments.FeederLoss, betaError);
        var loaded = DrawLoadedFeed(surface, propagation, impairments.Loading, random);
        if (loaded is not null)
        {
            coupling = AddFeedCoupling(surface, coupling, loaded, impairments.Loading.Strength, errors);
        }

        var feeder = loaded?.Feeder ?? surface.FeederFor(propagation);
        var amplitude = Math.Sqrt(impairments.Efficiency);
        Complex[] trueFeeder = [.. feeder.Zip(errors, (coefficient, error) => amplitude * coefficient * error)];
        return new SurfaceResponse(surface, trueFeeder, curves) { Leakage = leakage, Coupling = coupling };
    }

    /// <summary>One element's complex gain, Gaussian in dB and in phase.</summary>
    private static Complex DrawError(Impairments impairments, Random random)
    {
        var decibels = impairments.GainErrorDb * random.NextGaussian();
        var degrees = impairments.PhaseErrorDegrees * random.NextGaussian();
        return Complex.FromPolarCoordinates(Math.Pow(10, decibels / 20), double.DegreesToRadians(degrees));
    }

    /// <summary>
    /// K(n, m) = K_air(n, m) - (strength / 2) e(n) e(m) G(n, m), with the feed's Green's function G. An element's error
    /// e is in how it couples to the feed, so it scales both what it sends to the port and what it sends to the others.
    /// </summary>
    private static MutualCoupling AddFeedCoupling(
        Surface surface,
        MutualCoupling? throughAir,
        LoadedFeed feed,
        double strength,
        Complex[] errors
    )
    {
        Complex Between(int n, int m) =>
            (throughAir?[n, m] ?? 0) - (strength / 2 * errors[n] * errors[m] * feed.Green(n, m));
        return MutualCoupling.Reciprocal(surface, CouplingKind.PatternDependent, Between);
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

    /// <summary>Each element's response to its level. Some, at random places, are dead or stuck on.</summary>
    private static LevelCurve[] DrawCurves(Surface surface, Impairments impairments, Random random)
    {
        var detuning = (surface.Frequency.Hertz / impairments.Resonance) ?? 1;
        var curve = impairments.Varactor is { } varactor
            ? varactor.Curve(surface.WireLevels, detuning)
            : new LevelCurve([AtRandomPhase(impairments.OffLeakage, random), Varactor.Lorentzian(detuning)]);
        var curves = Enumerable.Repeat(curve, surface.ElementCount).ToArray();
        var shuffled = Combinatorics.GeneratePermutation(surface.ElementCount, random);
        var broken = shuffled.Take(impairments.DeadElements + impairments.StuckElements);
        foreach (var (rank, element) in broken.Index())
        {
            var isDead = rank < impairments.DeadElements;
            curves[element] = LevelCurve.Constant(isDead ? 0 : curve.At(1));
        }

        return curves;
    }

    /// <summary>
    /// Coupling through the air. At p pitches of d metres, K(p) = K(1) exp(-j k d (p - 1)) / p^2, and K(1) has a random
    /// phase.
    /// </summary>
    private static MutualCoupling DrawCoupling(Surface surface, Impairments impairments, Random random)
    {
        var nearest = AtRandomPhase(impairments.Coupling, random);
        var phasePerPitch = surface.Wavenumber * surface.Layout.Spacing;
        Complex AtDistance(double pitches) =>
            nearest * Complex.FromPolarCoordinates(1 / (pitches * pitches), -phasePerPitch * (pitches - 1));
        return NeighbourCoupling.Create(surface, impairments.CouplingKind, impairments.CouplingRings, AtDistance);
    }

    private static Complex AtRandomPhase(double magnitude, Random random) =>
        Complex.FromPolarCoordinates(magnitude, random.NextUniform(-Math.PI, Math.PI));
}
