using System.Numerics;

namespace Hil.Calibration.Models;

/// <summary>The formulas of the <see cref="BenchTerm"/>s. Powers are relative to the readings' typical one.</summary>
internal static class BenchEffects
{
    public const int SagOrder = 2;
    public const int CompressionOrder = 3;

    // Above this power the compression's variable grows only slowly, so that a few strong readings cannot bend it.
    // Chosen by judgement.
    private const double KneePower = 4;

    public static int UnknownCount(this BenchTerm term) =>
        term switch
        {
            BenchTerm.SupplySag => SagOrder,
            BenchTerm.Compression => CompressionOrder,
            _ => 1,
        };

    public static string Describe(this BenchTerm term) =>
        term switch
        {
            BenchTerm.SupplySag => "supply sag",
            BenchTerm.PowerFloor => "power floor",
            BenchTerm.Compression => "receiver compression",
            _ => "memory of the last reading",
        };

    /// <summary>The sag is exp(c1 x + c2 x^2), with x the mean drive less a half.</summary>
    public static double SagVariable(double fill) => fill - 0.5;

    public static Complex Sag(ReadOnlySpan<Complex> coefficients, double fill) =>
        Complex.Exp(Series(coefficients, SagVariable(fill)));

    /// <summary>The receiver's gain is exp(c1 x + c2 x^2 + c3 x^3), with x = ln(1 + power / 4).</summary>
    public static double CompressionVariable(double power) => Math.Log(1 + (power / KneePower));

    public static Complex Compression(ReadOnlySpan<Complex> coefficients, double power) =>
        Complex.Exp(Series(coefficients, CompressionVariable(power)));

    /// <summary>The factor on a magnitude that adds the floor to its square.</summary>
    public static double Floor(double floor, double power) => Math.Sqrt(Math.Max(1e-12, 1 + (floor / (power + 1e-30))));

    // c1 x + c2 x^2 + ..., by Horner's rule.
    private static Complex Series(ReadOnlySpan<Complex> coefficients, double x)
    {
        var sum = Complex.Zero;
        for (var k = coefficients.Length - 1; k >= 0; k--)
        {
            sum = (sum + coefficients[k]) * x;
        }

        return sum;
    }
}
