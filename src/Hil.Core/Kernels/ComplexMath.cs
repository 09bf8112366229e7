using System.Numerics;
using System.Runtime.CompilerServices;

namespace Hil.Core.Kernels;

/// <summary>Operations on one complex number that <see cref="Complex"/> lacks, or does slowly.</summary>
internal static class ComplexMath
{
    /// <summary>|z|^2.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Power(this Complex z) => (z.Real * z.Real) + (z.Imaginary * z.Imaginary);

    /// <summary>a conj(b).</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Complex TimesConjugate(this Complex a, Complex b) =>
        new((a.Real * b.Real) + (a.Imaginary * b.Imaginary), (a.Imaginary * b.Real) - (a.Real * b.Imaginary));

    /// <summary>z / |z|, or 1 for zero.</summary>
    public static Complex Unit(Complex z) => z.Power() > 0 ? z / Math.Sqrt(z.Power()) : 1;

    /// <summary>exp(j phase).</summary>
    public static Complex Phasor(double phase)
    {
        var (sin, cos) = Math.SinCos(phase);
        return new Complex(cos, sin);
    }
}
