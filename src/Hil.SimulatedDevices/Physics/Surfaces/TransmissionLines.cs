using System.Numerics;
using Hil.Core.Randomness;
using Hil.Core.Surfaces;
using Hil.Core.Surfaces.Feeds;

namespace Hil.SimulatedDevices.Physics.Surfaces;

/// <summary>A transmission line under each row, mismatched at both ends. No two lines are quite alike.</summary>
internal static class TransmissionLines
{
    // Standard deviations from one line to the next: of the wavenumber as a share, and of the reflection's phase in
    // radians.
    private const double WavenumberSpread = 0.003;
    private const double ReflectionSpread = 0.15;

    /// <param name="propagation">gamma = alpha + j beta, per metre.</param>
    public static LoadedFeed Draw(Surface surface, Complex propagation, double endReflection, Random random)
    {
        var rows = RowWaveguides.Rows(surface.Layout.RadiatorY);
        var margin = surface.Layout.Spacing / 2;
        var along = Array.ConvertAll(surface.FeedDistance, rho => rho + margin);
        var length = along.Max() + margin;
        var farPhase = random.NextUniform(-Math.PI, Math.PI);
        var fedEnd = Complex.FromPolarCoordinates(endReflection / 4, random.NextUniform(-Math.PI, Math.PI));
        Line DrawLine(int _) =>
            new(
                new Complex(propagation.Real, propagation.Imaginary * (1 + (WavenumberSpread * random.NextGaussian()))),
                length,
                fedEnd,
                Complex.FromPolarCoordinates(endReflection, farPhase + (ReflectionSpread * random.NextGaussian()))
            );
        var lines = Enumerable.Range(0, rows.Max() + 1).Select(DrawLine).ToArray();
        return new LoadedFeed(
            [.. along.Select((x, n) => lines[rows[n]].Outward(x) / Math.Sqrt(along.Length))],
            (n, m) =>
                rows[n] == rows[m]
                    ? lines[rows[n]].Inward(Math.Min(along[n], along[m]))
                        * lines[rows[n]].Outward(Math.Max(along[n], along[m]))
                    : 0
        );
    }

    /// <summary>
    /// The Green's function is the product of the two solutions that each meet one end's condition, over their
    /// Wronskian.
    /// </summary>
    private sealed record Line(Complex Gamma, double Length, Complex FedEnd, Complex FarEnd)
    {
        public Complex Inward(double x) => Complex.Exp(Gamma * x) + (FedEnd * Complex.Exp(-Gamma * x));

        public Complex Outward(double x)
        {
            var standingWave = Complex.Exp(-Gamma * x) + (FarEnd * Complex.Exp(-Gamma * ((2 * Length) - x)));
            return standingWave / (1 - (FedEnd * FarEnd * Complex.Exp(-2 * Gamma * Length)));
        }
    }
}
