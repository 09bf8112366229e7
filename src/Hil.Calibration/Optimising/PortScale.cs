using System.Numerics;
using Hil.Core.Kernels;

namespace Hil.Calibration.Optimising;

/// <summary>
/// The powers that set the scale of one port's model, from the first batch and in the readings' unit squared.
/// </summary>
/// <param name="Typical">The mean power of a random pattern.</param>
/// <param name="Varying">The part of it that changes with the pattern.</param>
internal sealed record PortScale(double Typical, double Varying)
{
    // Coupling and loading put random patterns about this share of their power off a model that has neither.
    private const double MisfitShare = 0.02;

    // The variance of a magnitude is from 0.21 to 0.5 of that of the complex reading, as the offset grows.
    private const double MagnitudeVarianceShare = 0.3;

    // These keep every variance positive when the readings are noise alone, constant or zero.
    private const double LeastShareAboveNoise = 0.1;
    private const double LeastVaryingShare = 1e-12;
    private const double LeastPower = 1e-60;

    /// <summary>
    /// How far the model is expected to miss, at a <see cref="PortModel.Distance(byte[], byte[])"/> of 1 from a pattern
    /// where it is right.
    /// </summary>
    public double Misfit => MisfitShare * Varying;

    public static PortScale Of(IReadOnlyList<Complex> codeReadings, bool hasPhase, double noisePower)
    {
        var typical = Math.Max(codeReadings.Average(value => value.Power()), LeastPower);
        var mean = codeReadings.Aggregate(Complex.Add) / codeReadings.Count;
        var variance = codeReadings.Average(value => (value - mean).Power()) / (hasPhase ? 1 : MagnitudeVarianceShare);
        var varying = Math.Max(variance - noisePower, LeastShareAboveNoise * variance);
        return new PortScale(typical, Math.Max(varying, LeastVaryingShare * typical));
    }
}
