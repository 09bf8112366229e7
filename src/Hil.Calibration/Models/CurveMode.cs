using System.Numerics;

namespace Hil.Calibration.Models;

/// <summary>
/// One way in which an element's curve may differ from the shared one. Each element gets a weight on it.
/// </summary>
/// <param name="Shape">From the shared curve at every level to the difference at every level.</param>
internal sealed record CurveMode(string Name, Func<Complex[], Complex[]> Shape)
{
    public static CurveMode OffState { get; } = new("off-state leakage", curve => Array.ConvertAll(curve, a => 1 - a));

    /// <summary>It differs from an error in the feeder only through what the element re-radiates.</summary>
    public static CurveMode Strength { get; } = new("strength", curve => curve);

    /// <summary>Detuning a resonance shifts 1 / a, and so changes a by a multiple of its square.</summary>
    public static CurveMode Detuning { get; } = new("detuning", curve => Array.ConvertAll(curve, a => a * (1 - a)));

    public static CurveMode BiasOffset { get; } = new("bias offset", Slope);

    /// <summary>The next order of a large detuning.</summary>
    public static CurveMode Curvature { get; } =
        new("curvature", curve => Array.ConvertAll(curve, a => a * a * (1 - a)));

    private static Complex[] Slope(Complex[] curve)
    {
        var reach = Math.Max(1, curve.Length / 64);
        return
        [
            .. curve.Select(
                (_, level) =>
                {
                    var below = Math.Max(0, level - reach);
                    var above = Math.Min(curve.Length - 1, level + reach);
                    return (curve[above] - curve[below]) * (0.2 * curve.Length / (above - below));
                }
            ),
        ];
    }
}
