using System.Numerics;

namespace Hil.Calibration.Models;

/// <summary>
/// One way in which an element's level curve may differ from the shared curve a. Each element gets a complex weight on
/// it.
/// </summary>
/// <param name="Shape">Given the shared curve at every level, returns the difference at every level.</param>
internal sealed record CurveMode(string Name, Func<Complex[], Complex[]> Shape)
{
    /// <summary>1 - a: the element passes something when it is off.</summary>
    public static CurveMode OffState { get; } = new("off-state leakage", curve => Array.ConvertAll(curve, a => 1 - a));

    /// <summary>a itself. It differs from an error in the feeder only through what the element re-radiates.</summary>
    public static CurveMode Strength { get; } = new("strength", curve => curve);

    /// <summary>Detuning a resonance shifts 1 / a, and so changes a by a multiple of its square.</summary>
    public static CurveMode Detuning { get; } = new("detuning", curve => Array.ConvertAll(curve, a => a * (1 - a)));

    /// <summary>An offset of the bias shifts the curve along the levels, and so adds a multiple of its slope.</summary>
    public static CurveMode BiasOffset { get; } = new("bias offset", Slope);

    /// <summary>The next order of a large detuning.</summary>
    public static CurveMode Curvature { get; } =
        new("curvature", curve => Array.ConvertAll(curve, a => a * a * (1 - a)));

    // The change over a fifth of the range, from central differences.
    private static Complex[] Slope(Complex[] curve)
    {
        const int StepsInRange = 64;
        const double ShareOfRange = 0.2;
        var step = Math.Max(1, curve.Length / StepsInRange);
        var slopes = new Complex[curve.Length];
        for (var level = 0; level < slopes.Length; level++)
        {
            var below = Math.Max(0, level - step);
            var above = Math.Min(curve.Length - 1, level + step);
            slopes[level] = (curve[above] - curve[below]) * (ShareOfRange * curve.Length / (above - below));
        }

        return slopes;
    }
}
