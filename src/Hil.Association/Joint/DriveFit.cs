using System.Numerics;
using Hil.Association.Patterns;
using Hil.Core.LinearAlgebra;

namespace Hil.Association.Joint;

/// <summary>
/// Finds continuous drives whose output, on the true level curves and under the true coupling, is nearest to the
/// relaxed one. It minimises the squared residual of the modes by coordinate descent. The constants were chosen by
/// judgement.
/// </summary>
internal static class DriveFit
{
    /// <summary>A residual below this share of the noise is left alone.</summary>
    private const double NegligibleShare = 0.1;

    /// <summary>Each round takes the residual afresh from the whole model, and then sweeps on the linear one.</summary>
    private const int Rounds = 3;
    private const int SweepsPerRound = 8;

    /// <summary>An element whose whole swing gives less power than this counts as dead.</summary>
    private const float MinElementPower = 1e-4f;

    /// <summary>
    /// A prime above any element count. Stepping by it keeps neighbours, which act alike, apart in a sweep.
    /// </summary>
    private const long VisitStride = 100_003;

    /// <summary>Drives from 0 to 1, not yet on the levels.</summary>
    public static double[] Drives(ReducedOrderAp ap, float[] target, SolverBudget budget)
    {
        var amplitudes = ap.Amplitudes.Clipped();
        double[] drives = [.. amplitudes.Select((amplitude, n) => ap.Levels.Drive(n, amplitude, onLevels: false))];
        RowMatrix<float>? jacobian = null;
        var residual = new float[RowMatrix<float>.Padded(target.Length)];
        for (var round = 0; round < Rounds && (round == 0 || !budget.IsExpired); round++)
        {
            ap.Residual(target, drives).CopyTo(residual, 0);
            if (FloatSpans.SumOfSquares(residual) < NegligibleShare * ap.Noise.Typical * drives.Length)
            {
                break;
            }

            jacobian ??= Jacobian(ap.Channel, drives.Length);
            for (var sweep = 0; sweep < SweepsPerRound; sweep++)
            {
                Sweep(ap.Levels, jacobian, drives, residual);
            }
        }

        return drives;
    }

    /// <summary>
    /// Rows 2n and 2n + 1 are the modes' derivatives in the real and imaginary amplitude of element n.
    /// </summary>
    private static RowMatrix<float> Jacobian(ModalChannel channel, int elementCount)
    {
        var jacobian = new RowMatrix<float>(2 * elementCount, 2 * channel.Rank);
        for (var n = 0; n < elementCount; n++)
        {
            channel.ModeChange(n, 1, jacobian[2 * n]);
            channel.ModeChange(n, Complex.ImaginaryOne, jacobian[(2 * n) + 1]);
        }

        return jacobian;
    }

    /// <summary>Each element in turn takes the point of its level curve that leaves the least residual.</summary>
    private static void Sweep(ElementLevels levels, RowMatrix<float> jacobian, double[] drives, float[] residual)
    {
        for (var i = 0; i < drives.Length; i++)
        {
            var n = (int)(i * VisitStride % drives.Length);
            var inPhase = jacobian[2 * n];
            var quadrature = jacobian[(2 * n) + 1];
            var power = FloatSpans.SumOfSquares(inPhase);
            if (power > MinElementPower)
            {
                var before = levels.Amplitude(n, drives[n]);
                var projection = new Complex(
                    FloatSpans.Dot(inPhase, residual),
                    FloatSpans.Dot(quadrature, residual)
                );
                drives[n] = levels.Drive(n, before + (projection / power), onLevels: false);
                var change = levels.Amplitude(n, drives[n]) - before;
                FloatSpans.MultiplyAdd(inPhase, (float)-change.Real, residual, residual);
                FloatSpans.MultiplyAdd(quadrature, (float)-change.Imaginary, residual, residual);
            }
        }
    }
}
