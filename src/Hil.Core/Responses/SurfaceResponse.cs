using System.Numerics;
using System.Numerics.Tensors;
using Hil.Core.Channels;
using Hil.Core.LinearAlgebra;
using Hil.Core.Surfaces;

namespace Hil.Core.Responses;

/// <summary>
/// What a surface delivers to its RF chain for any pattern and any incident wave: nominal, calibrated or simulated.
/// </summary>
/// <param name="Feeder">g: the coefficient from each element to the RF chain.</param>
/// <param name="Curves">Each element's response against its drive.</param>
public sealed record SurfaceResponse(Surface Surface, IReadOnlyList<Complex> Feeder, IReadOnlyList<LevelCurve> Curves)
{
    /// <summary>The coupling between the elements; null for none.</summary>
    public MutualCoupling? Coupling { get; init; }

    /// <summary>What reaches the RF chain past the elements, for a wave of unit amplitude.</summary>
    public Complex Leakage { get; init; }

    /// <summary>The element pattern is cos(theta) to this power, in amplitude. The paper's is 0.5.</summary>
    public double CosineExponent { get; init; } = 0.5;

    /// <summary>A gain and an added leakage for each direction, where a calibration found them.</summary>
    internal Func<Direction, (Complex Gain, Complex Leakage)>? DirectionTerms { get; init; }

    /// <summary>
    /// A factor on every element's response, given their mean drive, where the supply sags under load.
    /// </summary>
    internal Func<double, Complex>? SupplyFactor { get; init; }

    /// <summary>The paper's ideal surface.</summary>
    public static SurfaceResponse Nominal(Surface surface) =>
        new(surface, surface.NominalFeeder(), [.. Enumerable.Repeat(LevelCurve.Ideal, surface.ElementCount)]);

    /// <summary>The output for a source of unit amplitude.</summary>
    public Complex Predict(Pattern pattern, Direction direction) => Output(Weights(pattern), Arrival.From(direction));

    /// <summary>
    /// The same response without the gain of the bench that measured it: its feeder has the norm of the nominal one.
    /// </summary>
    public SurfaceResponse WithNominalNorm()
    {
        static double Power(IEnumerable<Complex> feeder) => feeder.Sum(g => g.Magnitude * g.Magnitude);
        var power = Power(Feeder);
        var scale = power > 0 ? Math.Sqrt(Power(Surface.NominalFeeder()) / power) : 1;
        (Complex, Complex) ScaledTerms(Direction direction)
        {
            var (gain, leakage) = DirectionTerms(direction);
            return (gain, leakage * scale);
        }

        return this with
        {
            Feeder = [.. Feeder.Select(g => g * scale)],
            Leakage = Leakage * scale,
            DirectionTerms = DirectionTerms is null ? null : ScaledTerms,
        };
    }

    internal Complex[] Weights(Pattern pattern) => Weights(pattern.ToDrives(Surface.WireLevels));

    /// <summary>
    /// v such that the output is leakage + v^T h for incident element signals h. The paper's w is its conjugate.
    /// </summary>
    internal Complex[] Weights(ReadOnlySpan<double> drives)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(drives.Length, Surface.ElementCount, nameof(drives));
        var isLoaded = Coupling is { Kind: not CouplingKind.Fixed };
        Complex[] responses = isLoaded ? new Complex[drives.Length] : [];
        var direct = new Complex[drives.Length];
        var supply = SupplyFactor?.Invoke(TensorPrimitives.Average(drives));
        for (var n = 0; n < drives.Length; n++)
        {
            var response = supply is { } factor ? factor * Curves[n].At(drives[n]) : Curves[n].At(drives[n]);
            direct[n] = response * Feeder[n];
            if (isLoaded)
            {
                responses[n] = response;
            }
        }

        if (isLoaded)
        {
            return SolvePatternDependent(Coupling!, responses, direct);
        }

        if (Coupling is not null)
        {
            ComplexSpans.AddScaled(direct, 1, Coupling.MultiplyTransposed(direct));
        }

        return direct;
    }

    internal Complex Output(ReadOnlySpan<Complex> weights, in Arrival arrival)
    {
        var sum = ComplexSpans.Dot(weights, Surface.Steering(arrival.U, arrival.V));
        var (gain, leakage) = Toward(arrival);
        return arrival.Amplitude * (leakage + (gain * sum));
    }

    /// <summary>For a wave of unit amplitude: its amplitude at an element, and what passes the elements by.</summary>
    internal (Complex Gain, Complex Leakage) Toward(in Arrival arrival)
    {
        var pattern = CosineExponent == 0.5 ? Math.Sqrt(arrival.Cosine) : Math.Pow(arrival.Cosine, CosineExponent);
        if (DirectionTerms is null)
        {
            return (pattern, Leakage);
        }

        var (gain, leakage) = DirectionTerms(Direction.FromCosines(arrival.U, arrival.V));
        return (gain * pattern, Leakage + leakage);
    }

    /// <summary>
    /// Solves v = A g + A K^T v by GMRES, with A the diagonal of the elements' responses and g the feeder.
    /// </summary>
    private static Complex[] SolvePatternDependent(MutualCoupling coupling, Complex[] responses, Complex[] direct)
    {
        const double Tolerance = 1e-12;
        const int MaxIterations = 1000;
        Complex[] Reradiated(Complex[] v) => ComplexSpans.Multiply(responses, coupling.MultiplyTransposed(v));
        var iterations = Math.Min(direct.Length + 2, MaxIterations);
        if (!Gmres.TrySolve(Reradiated, direct, Tolerance, iterations, out var weights))
        {
            throw new InvalidOperationException(
                "The coupling is so strong that the surface resonates under this pattern, "
                    + "and its response has no stable value."
            );
        }

        return weights;
    }
}
