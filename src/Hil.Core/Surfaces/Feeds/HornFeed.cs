using System.Numerics;
using Hil.Core.LinearAlgebra;
using Hil.Core.Scenarios;

namespace Hil.Core.Surfaces.Feeds;

/// <summary>
/// A horn that illuminates a reflecting surface from a distance r: g_n = cos(angle off the horn's axis)^q
/// sqrt(cos(incidence)) exp(-j k r) / r, scaled to a power of 1 in all. Lengths are in metres.
/// </summary>
internal sealed class HornFeed : FeedNetwork
{
    /// <summary>A horn of about 14 dBi: the directivity of this pattern is 2 (2 q + 1).</summary>
    public const double UsualExponent = 6;

    public HornFeed(double x, double y, double height, double exponent)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(height);
        ArgumentOutOfRangeException.ThrowIfNegative(exponent);
        Position = new Vector3D(x, y, height);
        Exponent = exponent;
    }

    public Vector3D Position { get; }

    public double Exponent { get; }

    internal override double[] PathLengths(ElementLayout layout) => [.. Paths(layout).Select(path => path.Length)];

    internal override Complex[] Coefficients(ElementLayout layout, Complex propagation, double wavenumber)
    {
        // Keeps a radiator beside or behind the horn from having no coefficient at all.
        const double LeastCosine = 1e-3;
        Complex Coefficient(Vector3D path)
        {
            var offAxis = Math.Max(LeastCosine, path.Dot(Position) / (path.Length * Position.Length));
            var amplitude = Math.Pow(offAxis, Exponent) * Math.Sqrt(path.Z / path.Length) / path.Length;
            return Complex.FromPolarCoordinates(amplitude, -wavenumber * path.Length);
        }

        var coefficients = Paths(layout).Select(Coefficient).ToArray();
        var norm = ComplexSpans.Norm(coefficients);
        return Array.ConvertAll(coefficients, g => g / norm);
    }

    private IEnumerable<Vector3D> Paths(ElementLayout layout) =>
        layout.RadiatorX.Zip(layout.RadiatorY, (x, y) => Position - new Vector3D(x, y, 0));
}
