using System.Numerics;
using Hil.Core.Kernels;

namespace Hil.Core.Surfaces;

/// <summary>
/// Radiators that share a control act as one element, which hears the sum of their waves, each times a weight.
/// </summary>
/// <param name="Controls">The element of each radiator.</param>
/// <param name="Weights">Each radiator's feeder coefficient over its element's.</param>
internal sealed record Subarrays(int[] Controls, Complex[] Weights)
{
    /// <summary>The radiators of each element.</summary>
    public ILookup<int, int> Members { get; } = Enumerable.Range(0, Controls.Length).ToLookup(r => Controls[r]);

    /// <summary>
    /// Splits the radiators' coefficients into one for each element, and weights whose powers add up to 1 in each.
    /// </summary>
    public static (Complex[] Feeder, Subarrays Subarrays) Split(int[] controls, Complex[] coefficients)
    {
        var feeder = new Complex[controls.Max() + 1];
        foreach (var members in controls.Zip(coefficients).GroupBy(pair => pair.First, pair => pair.Second))
        {
            var middle = members.ElementAt(members.Count() / 2);
            feeder[members.Key] = Math.Sqrt(members.Sum(g => g.Power()) + 1e-200) * ComplexMath.Unit(middle);
        }

        return (feeder, new Subarrays(controls, [.. coefficients.Select((g, r) => g / feeder[controls[r]])]));
    }

    /// <summary>What each element hears of a wave at the radiators.</summary>
    public Complex[] Collect(ReadOnlySpan<Complex> atRadiators)
    {
        var atElements = new Complex[Members.Count];
        for (var r = 0; r < Controls.Length; r++)
        {
            atElements[Controls[r]] += Weights[r] * atRadiators[r];
        }

        return atElements;
    }

    /// <summary>
    /// The transpose of <see cref="Collect"/>: each radiator's weight in the output, given the elements'.
    /// </summary>
    public Complex[] Spread(ReadOnlySpan<Complex> ofElements)
    {
        var ofRadiators = new Complex[Controls.Length];
        for (var r = 0; r < Controls.Length; r++)
        {
            ofRadiators[r] = Weights[r] * ofElements[Controls[r]];
        }

        return ofRadiators;
    }
}
