using Hil.Core.Randomness;
using Hil.Core.Scenarios;

namespace Hil.Core.Channels.Factories;

/// <summary>
/// A Gaussian random field over the floor, made as a sum of sinusoids: a standard normal value for each point,
/// correlated as exp(-distance / 10 m).
/// </summary>
internal sealed class SpatialGaussian
{
    private const double CorrelationMetres = 10;

    /// <summary>Enough for the sum to be near normal. Chosen by judgement.</summary>
    private const int Sinusoids = 24;

    private readonly (Vector3D Wavevector, double Phase)[] _terms;

    public SpatialGaussian(Random random) =>
        _terms = [.. Enumerable.Range(0, Sinusoids).Select(_ => DrawSinusoid(random))];

    public double At(Vector3D point) =>
        Math.Sqrt(2.0 / Sinusoids) * _terms.Sum(term => Math.Cos(term.Wavevector.Dot(point) + term.Phase));

    // In two dimensions the exponential's spectrum has the radial distribution 1 - 1 / sqrt(1 + (k d)^2).
    private static (Vector3D, double) DrawSinusoid(Random random)
    {
        var tail = 1 - random.NextDouble();
        var wavenumber = Math.Sqrt((1 / (tail * tail)) - 1) / CorrelationMetres;
        var heading = Vector3D.FromAngles(Math.PI / 2, random.NextUniform(0, Math.Tau));
        return (heading * wavenumber, random.NextUniform(0, Math.Tau));
    }
}
