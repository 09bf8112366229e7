using System.Numerics;
using Hil.Core.Kernels;

namespace Hil.Calibration.Optimising;

/// <summary>
/// Finds the strongest pattern on a port's model. Once the phase of the sum is chosen, each element's best level is
/// independent of the rest.
/// </summary>
internal static class PortPhaseSearch
{
    private const int Refinements = 3;

    /// <summary>Tries evenly spaced phases from a first one, and refines the best.</summary>
    public static byte[] Strongest(PortModel model, int phases, double firstPhase)
    {
        var best = Enumerable
            .Range(0, phases)
            .Select(index => Along(model, ComplexMath.Phasor(firstPhase + (Math.Tau * index / phases))))
            .MaxBy(pattern => model.Predict(pattern).Power())!;
        for (var refinement = 0; refinement < Refinements; refinement++)
        {
            best = Along(model, model.Predict(best));
        }

        return best;
    }

    /// <summary>The pattern whose reading has the largest projection on one direction of the complex plane.</summary>
    public static byte[] Along(PortModel model, Complex direction)
    {
        var curve = model.Curve;
        var pattern = new byte[model.ElementCount];
        for (var n = 0; n < pattern.Length; n++)
        {
            var turned = model.Coefficients[n].TimesConjugate(direction);
            var largest = double.NegativeInfinity;
            for (var level = 0; level < curve.Length; level++)
            {
                var projection = (turned.Real * curve[level].Real) - (turned.Imaginary * curve[level].Imaginary);
                if (projection > largest)
                {
                    largest = projection;
                    pattern[n] = (byte)level;
                }
            }
        }

        return pattern;
    }
}
