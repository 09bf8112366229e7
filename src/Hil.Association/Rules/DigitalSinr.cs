using System.Numerics;
using Hil.Association.Waves;
using MathNet.Numerics.LinearAlgebra;

namespace Hil.Association.Rules;

/// <summary>
/// The SINR of a fully digital array, where every element has its own RF chain and every UAV its own best combiner. It
/// is a reference that a surface with a single feed cannot reach.
/// </summary>
public static class DigitalSinr
{
    /// <summary>Keeps a hall without noise from dividing by zero.</summary>
    private const double MinNoiseWatts = 1e-28;

    /// <summary>The power, over the noise, that the channel's factorisation may leave out.</summary>
    private const double TruncatedPower = 1e-6;

    /// <summary>
    /// For each UAV at one AP: the largest eigenvalue of P^1/2 H^H (other UAVs + noise)^-1 H P^1/2, on ideal elements.
    /// </summary>
    public static double[] At(HallState hall, int ap)
    {
        var state = hall.Aps[ap];
        var streams = hall.Streams;
        var elements = state.Response.Surface.ElementCount;
        var noise = Math.Max(state.ElementWatts + state.ReceiverWatts, MinNoiseWatts);
        var scales = Array.ConvertAll(streams.Watts, watts => Math.Sqrt(watts / noise));
        var basis = new WaveBasis(state.FirstMoment(), scales, elements, TruncatedPower);
        if (basis.Rank == 0)
        {
            return new double[streams.UavCount];
        }

        // A UAV's block of (I + H H^H)^-1 is the inverse of I + its own SINR matrix.
        var u = CreateMatrix.DenseOfColumnArrays(basis.V.Select((_, j) => basis.U(j).ToArray()));
        var v = CreateMatrix.DenseOfRowArrays(basis.V);
        var identity = CreateMatrix.DenseIdentity<Complex>(basis.Rank);
        var captured = identity - (identity + v.ConjugateTransposeAndMultiply(v)).Inverse();
        double SinrOf(int uav)
        {
            var antennas = streams.First[uav + 1] - streams.First[uav];
            var own = u.SubMatrix(streams.First[uav], antennas, 0, u.ColumnCount);

            // The largest eigenvalue is SINR / (1 + SINR).
            var eigenvalue = (own * captured).ConjugateTransposeAndMultiply(own).L2Norm();
            return eigenvalue / Math.Max(1 - eigenvalue, 1e-15);
        }

        return [.. Enumerable.Range(0, streams.UavCount).Select(SinrOf)];
    }
}
