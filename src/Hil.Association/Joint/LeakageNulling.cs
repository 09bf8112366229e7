using System.Numerics;
using Hil.Core.Kernels;
using Hil.Core.LinearAlgebra;

namespace Hil.Association.Joint;

/// <summary>
/// Finds the smallest amplitudes x that cancel what a surface leaks with all elements off. With E the map from
/// amplitudes to modes and b the leaked modes, ridge regression gives x = -E^T (E E^T + ridge I)^-1 b.
/// </summary>
internal static class LeakageNulling
{
    /// <summary>
    /// Less leakage than this, over one element's power, is not cancelled. Chosen by judgement, as is the ridge.
    /// </summary>
    private const double NegligiblePower = 1e-6;

    private const double RidgePerElement = 2e-6;

    /// <summary>Writes x to <see cref="RelaxedAmplitudes.Nulling"/>, unless the leakage is negligible.</summary>
    public static void Solve(RowMatrix<float> toModes, float[] leakedModes, RelaxedAmplitudes amplitudes)
    {
        var solution = Array.ConvertAll(leakedModes, mode => (Complex)(-mode));
        if (solution.Sum(mode => mode.Power()) < NegligiblePower)
        {
            return;
        }

        var size = leakedModes.Length;
        var ridge = RidgePerElement * amplitudes.Count;
        var gram = new Complex[size * size];
        var rowProducts = new float[size];
        for (var i = 0; i < size; i++)
        {
            toModes.Project(toModes[i], rowProducts.AsSpan(0, i + 1));
            for (var j = 0; j <= i; j++)
            {
                gram[(i * size) + j] = rowProducts[j] + (i == j ? ridge : 0);
            }
        }

        Cholesky.Factor(gram, [.. Enumerable.Repeat(ridge, size)]);
        Cholesky.Forward(gram, solution);
        Cholesky.Backward(gram, solution);
        toModes.Combine(Array.ConvertAll(solution, entry => (float)entry.Real), amplitudes.Nulling);
    }
}
