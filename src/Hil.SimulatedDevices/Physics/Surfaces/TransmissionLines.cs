using System.Numerics;
using Hil.Core.Randomness;
using Hil.Core.Surfaces;
using Hil.Core.Surfaces.Feeds;

namespace Hil.SimulatedDevices.Physics.Surfaces;

/// <summary>A transmission line under each row, mismatched at both ends. No two lines are quite alike.</summary>
internal static class TransmissionLines
{
    // Standard deviations from one line to the next: of the wavenumber as a share, and of the reflection's phase in
    // radians. Both are chosen.
    private const double WavenumberSpread = 0.003;
    private const double ReflectionSpread = 0.15;

    // The fed end reflects this share of what the far end does. It is chosen.
    private const double FedEndShare = 0.25;

    /// <summary>Each line reaches half a spacing beyond its radiators. Rows do not couple to one another.</summary>
    /// <param name="propagation">gamma = alpha + j beta, per metre.</param>
    public static LoadedFeed Draw(Surface surface, Complex propagation, double endReflection, Random random)
    {
        var rows = RowWaveguides.Rows(surface.Layout.RadiatorY);
        var margin = surface.Layout.Spacing / 2;
        var positions = Array.ConvertAll(surface.FeedDistance, distance => distance + margin);
        var length = positions.Max() + margin;
        var farPhase = random.NextUniform(-Math.PI, Math.PI);
        var fedEnd = Complex.FromPolarCoordinates(FedEndShare * endReflection, random.NextUniform(-Math.PI, Math.PI));
        Line DrawLine()
        {
            var beta = propagation.Imaginary * (1 + (WavenumberSpread * random.NextGaussian()));
            var phase = farPhase + (ReflectionSpread * random.NextGaussian());
            var farEnd = Complex.FromPolarCoordinates(endReflection, phase);
            return new Line(new Complex(propagation.Real, beta), length, fedEnd, farEnd);
        }

        var lines = Enumerable.Range(0, rows.Max() + 1).Select(_ => DrawLine()).ToArray();
        var feeder = positions.Select((x, n) => lines[rows[n]].Outward(x) / Math.Sqrt(positions.Length));
        Complex Green(int n, int m) => rows[n] == rows[m] ? lines[rows[n]].Green(positions[n], positions[m]) : 0;
        return new LoadedFeed([.. feeder], Green);
    }

    /// <summary>A line with a reflection coefficient at each end. Positions are metres from the fed end.</summary>
    private sealed record Line(Complex Gamma, double Length, Complex FedEnd, Complex FarEnd)
    {
        /// <summary>The product of the two solutions that each meet one end's condition.</summary>
        public Complex Green(double a, double b) => Inward(Math.Min(a, b)) * Outward(Math.Max(a, b));

        /// <summary>The solution that meets the far end's condition, over the Wronskian of the two.</summary>
        public Complex Outward(double x)
        {
            var standingWave = Complex.Exp(-Gamma * x) + (FarEnd * Complex.Exp(-Gamma * ((2 * Length) - x)));
            var roundTrip = FedEnd * FarEnd * Complex.Exp(-2 * Gamma * Length);
            return standingWave / (1 - roundTrip);
        }

        /// <summary>The solution that meets the fed end's condition.</summary>
        private Complex Inward(double x) => Complex.Exp(Gamma * x) + (FedEnd * Complex.Exp(-Gamma * x));
    }
}
