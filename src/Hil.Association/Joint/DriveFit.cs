using System.Numerics;
using System.Numerics.Tensors;
using Hil.Association.Patterns;
using Hil.Core.LinearAlgebra;
using Hil.Core.Responses;

namespace Hil.Association.Joint;

/// <summary>
/// Finds real drives that give an AP's relaxed output: on the true level curves, under the true coupling, and on the
/// levels.
/// </summary>
internal static class DriveFit
{
    /// <summary>
    /// What the level search leaves of the error of rounding, in squared level steps. Measured on the paper's hall.
    /// </summary>
    private const double RoundingShortfall = 0.2;

    /// <summary>
    /// The same for the square of a curve's distance from its chord, and for coupling that follows the pattern.
    /// </summary>
    private const double BendShortfall = 0.05;
    private const double LoadedShortfall = 0.003;

    /// <summary>A miss below this share of the noise is left alone.</summary>
    private const double NegligibleShare = 0.1;
    private const int Rounds = 3;
    private const int SweepsPerRound = 8;
    private const int Samples = 64;

    /// <summary>
    /// The power by which <see cref="Drives"/> will probably miss, where one switched element has power 1.
    /// </summary>
    public static double ExpectedShortfall(SurfaceResponse response, ElementLevels levels)
    {
        var surface = response.Surface;
        var steps = Math.Min(surface.WireLevels - 1, Samples);
        var length = 1e-30;
        var cubes = 0.0;
        var bend = 0.0;
        for (var n = 0; n < surface.ElementCount; n += 1 + (surface.ElementCount / 8))
        {
            for (var i = 0; i < steps; i++)
            {
                var amplitude = levels.Amplitude(n, (double)i / steps);
                var step = (levels.Amplitude(n, (i + 1.0) / steps) - amplitude).Magnitude;
                length = length + step;
                cubes = cubes + (step * step * step);
                bend = Math.Max(bend, Math.Abs(amplitude.Imaginary));
            }
        }

        var rounding = surface.Levels is { } count
            ? RoundingShortfall * cubes / length * Math.Pow(steps / (count - 1.0), 2)
            : 0;
        return rounding
            + (BendShortfall * bend * bend)
            + (response.Coupling?.Kind == CouplingKind.PatternDependent ? LoadedShortfall : 0);
    }

    /// <summary>From 0 to 1, not yet on the levels.</summary>
    public static double[] Drives(ReducedOrderAp ap, float[] target, SolverBudget effort)
    {
        double[] drives =
        [
            .. ap.Amplitudes.Clipped().Select((amplitude, n) => ap.Levels.Drive(n, amplitude, onLevels: false)),
        ];
        var effects = (RowMatrix<float>?)null;
        var miss = new float[RowMatrix<float>.Padded(target.Length)];
        for (var round = 0; round < Rounds && (round == 0 || !effort.IsExpired); round++)
        {
            ap.Miss(target, drives).CopyTo(miss, 0);
            if (TensorPrimitives.SumOfSquares(miss) < NegligibleShare * ap.TypicalNoise * drives.Length)
            {
                break;
            }

            effects ??= Effects(ap.Channel, drives.Length);
            for (var sweep = 0; sweep < SweepsPerRound; sweep++)
            {
                Sweep(ap.Levels, effects, drives, miss);
            }
        }

        return drives;
    }

    private static RowMatrix<float> Effects(ModalChannel channel, int elements)
    {
        var effects = new RowMatrix<float>(2 * elements, 2 * channel.Rank);
        for (var n = 0; n < elements; n++)
        {
            channel.ModeChange(n, 1, effects[2 * n]);
            channel.ModeChange(n, Complex.ImaginaryOne, effects[(2 * n) + 1]);
        }

        return effects;
    }

    // Each element in turn takes the point of its curve that leaves the least miss. A stride keeps neighbours, which
    // act alike, apart.
    private static void Sweep(ElementLevels levels, RowMatrix<float> effects, double[] drives, float[] miss)
    {
        for (var i = 0; i < drives.Length; i++)
        {
            var n = (int)(i * 100_003L % drives.Length);
            var inPhase = effects[2 * n];
            var quadrature = effects[(2 * n) + 1];
            if (TensorPrimitives.SumOfSquares(inPhase) is > 1e-4f and var power)
            {
                var before = levels.Amplitude(n, drives[n]);
                drives[n] = levels.Drive(
                    n,
                    before
                        + (
                            new Complex(TensorPrimitives.Dot(inPhase, miss), TensorPrimitives.Dot(quadrature, miss))
                            / power
                        ),
                    onLevels: false
                );
                var step = levels.Amplitude(n, drives[n]) - before;
                TensorPrimitives.MultiplyAdd(inPhase, (float)-step.Real, miss, miss);
                TensorPrimitives.MultiplyAdd(quadrature, (float)-step.Imaginary, miss, miss);
            }
        }
    }
}
