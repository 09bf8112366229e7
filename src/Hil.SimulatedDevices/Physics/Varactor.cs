using System.Numerics;
using Hil.Core.Input;
using Hil.Core.Responses;

namespace Hil.SimulatedDevices.Physics;

/// <summary>
/// A tuning diode by its SPICE parameters, in picofarads and volts, and the resonant element that it loads.
/// </summary>
internal sealed record Varactor(
    double ZeroBiasCapacitance,
    double JunctionPotential,
    double GradingExponent,
    double PackageCapacitance
)
{
    /// <summary>The bias at the highest level, where the element resonates.</summary>
    public const double FullScaleVolts = 10;

    // The element without its diode. Both are chosen.
    private const double ElementPicofarads = 2;
    private const double ElementQ = 15;

    // A curve of more levels is interpolated between so many.
    private const int MaxKnots = 1025;

    /// <summary>From the Skyworks SMV1405 to SMV1430 data sheet.</summary>
    public static IReadOnlyDictionary<string, Varactor> Parts { get; } =
        new Dictionary<string, Varactor>(StringComparer.OrdinalIgnoreCase)
        {
            ["SMV1405"] = new(2.37, 0.77, 0.5, 0.29),
            ["SMV1408"] = new(3.89, 0.92, 0.5, 0.21),
            ["SMV1430"] = new(1.11, 0.86, 0.5, 0.13),
        };

    public static Varactor Read(TomlValue name) =>
        Parts.GetValueOrDefault(name.Text()) ?? throw name.Refuse("one of " + string.Join(", ", Parts.Keys));

    /// <summary>An element's response at x times its resonant frequency: 1 / (1 + j Q (x - 1 / x)).</summary>
    public static Complex Lorentzian(double overResonance) =>
        1 / new Complex(1, ElementQ * (overResonance - (1 / overResonance)));

    /// <summary>The SPICE model of the capacitance under reverse bias: C_J0 / (1 + V / V_J)^M + C_P.</summary>
    public double Picofarads(double volts) =>
        (ZeroBiasCapacitance / Math.Pow(1 + (volts / JunctionPotential), GradingExponent)) + PackageCapacitance;

    /// <summary>
    /// The response at evenly spaced biases. As the bias pulls the resonance toward the carrier, amplitude and phase
    /// move together. The resonant frequency is proportional to 1 / sqrt(C), with diode and element in parallel.
    /// </summary>
    /// <param name="detuning">The carrier over the resonance at the highest level.</param>
    public LevelCurve Curve(int levels, double detuning = 1)
    {
        var knots = Math.Min(levels, MaxKnots);
        var fullScalePicofarads = Picofarads(FullScaleVolts) + ElementPicofarads;
        Complex Response(int knot)
        {
            var volts = FullScaleVolts * knot / (knots - 1);
            var picofarads = Picofarads(volts) + ElementPicofarads;
            return Lorentzian(detuning * Math.Sqrt(picofarads / fullScalePicofarads));
        }

        return new LevelCurve(Enumerable.Range(0, knots).Select(Response));
    }
}
