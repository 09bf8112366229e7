using System.Numerics;

namespace Hil.Core.Pilots;

/// <summary>The fast Walsh-Hadamard transform, which spreads and despreads the pilot codes.</summary>
internal static class WalshTransform
{
    /// <summary>Multiplies by Sylvester's Hadamard matrix, in place. The length is a power of two.</summary>
    public static void Apply(Span<Complex> values)
    {
        for (var half = 1; half < values.Length; half *= 2)
        {
            for (var start = 0; start < values.Length; start += 2 * half)
            {
                for (var i = start; i < start + half; i++)
                {
                    var first = values[i];
                    var second = values[i + half];
                    values[i] = first + second;
                    values[i + half] = first - second;
                }
            }
        }
    }
}
