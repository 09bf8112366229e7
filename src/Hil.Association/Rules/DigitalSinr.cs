using System.Numerics;
using Hil.Association.Waves;
using MathNet.Numerics.LinearAlgebra;

namespace Hil.Association.Rules;

/// <summary>
/// The reference that a single feed cannot reach: every element has its own RF chain, and every UAV its own best
/// combiner.
/// </summary>
public static class DigitalSinr
{
    /// <summary>
    /// For each UAV at one AP: the largest eigenvalue of P^1/2 H^H (other UAVs + noise)^-1 H P^1/2, on ideal elements.
    /// </summary>
    public static double[] At(HallState hall, int ap)
    {
        var state = hall.Aps[ap];
        var streams = hall.Streams;
        var elements = state.Response.Surface.ElementCount;
        var noise = Math.Max(state.ElementWatts + state.ReceiverWatts, 1e-28);
        var scales = Array.ConvertAll(streams.Watts, watts => Math.Sqrt(watts / noise));
        var basis = new WaveBasis(state.FirstMoment(), scales, elements, 1e-6);
        if (basis.Rank == 0)
        {
            return new double[streams.UavCount];
        }

        // A UAV's block of (I + H H^H)^-1 is the inverse of I + its own SINR matrix.
        var u = CreateMatrix.DenseOfColumnArrays(basis.V.Select((_, j) => basis.U(j).ToArray()));
        var v = CreateMatrix.DenseOfRowArrays(basis.V);
        var identity = CreateMatrix.DenseIdentity<Complex>(basis.Rank);
        var captured = identity - (identity + v.ConjugateTransposeAndMultiply(v)).Inverse();
        return
        [
            .. Enumerable
                .Range(0, streams.UavCount)
                .Select(k =>
                {
                    var own = u.SubMatrix(streams.First[k], streams.First[k + 1] - streams.First[k], 0, u.ColumnCount);
                    var share = (own * captured).ConjugateTransposeAndMultiply(own).L2Norm();
                    return share / Math.Max(1 - share, 1e-15);
                }),
        ];
    }
}
