using System.Numerics.Tensors;
using Hil.Core.Kernels;

namespace Hil.Association.Joint;

/// <summary>
/// Puts one AP's drives on the levels whose modes lie nearest to a target. Each element keeps its nearest level or
/// takes one neighbour.
/// </summary>
internal sealed class LevelSearch(ReducedOrderAp ap, int levels, Random random)
{
    private readonly TabuSearch _search = new(2 * ap.Channel.Rank, Candidates(ap));
    private readonly float[] _effect = new float[2 * ap.Channel.Rank];

    public double[] Nearest(double[] drives, float[] target, int moves)
    {
        var top = levels - 1.0;
        var rounded = Array.ConvertAll(drives, drive => Math.Round(drive * top) / top);
        var miss = ap.Miss(target, rounded);
        var others = new double[drives.Length];
        var certainties = new double[drives.Length];
        var order = new int[drives.Length];
        for (var n = 0; n < drives.Length; n++)
        {
            var level = Math.Round(drives[n] * top);
            var fraction = (drives[n] - rounded[n]) * top;
            var step =
                level == 0 ? 1
                : level == top ? -1
                : Math.Abs(fraction) > 0.01 ? Math.Sign(fraction)
                : (2 * random.Next(2)) - 1;
            others[n] = (level + step) / top;

            // A bound that the relaxation pressed against is where that element belongs. The others take turns at
            // random.
            var relaxed = ap.Amplitudes.Values[n];
            var pressure = Math.Abs(relaxed - Math.Clamp(relaxed, 0, 1));
            order[n] = n;
            certainties[n] =
                ap.Levels.Swing(n) == 0 ? double.PositiveInfinity
                : pressure > 0 ? pressure
                : -Math.Abs(fraction) - (0.01 * random.NextDouble());
        }

        Array.Sort(certainties, order);
        var offered = order[..Candidates(ap)];
        for (var i = 0; i < offered.Length; i++)
        {
            _search.Offer(i, Gain(offered[i], rounded[offered[i]], others[offered[i]], miss), _effect);
        }

        var taken = _search.Run(moves, random);
        for (var i = 0; i < offered.Length; i++)
        {
            rounded[offered[i]] = taken[i] ? others[offered[i]] : rounded[offered[i]];
        }

        return rounded;
    }

    // Only the most undecided elements are offered. Given all, the search wanders off among moves that never pay.
    private static int Candidates(ReducedOrderAp ap) =>
        Math.Min(
            ap.Amplitudes.Count,
            Math.Clamp(Math.Max(ap.Amplitudes.Count / 6, (2 * ap.Channel.Rank) + 8), 40, 128)
        );

    /// <summary>
    /// By how much this move alone would shrink the squared miss, less the noise it would add. Leaves its effect in the
    /// buffer.
    /// </summary>
    private float Gain(int element, double from, double to, float[] miss)
    {
        var before = ap.Levels.Amplitude(element, from);
        var after = ap.Levels.Amplitude(element, to);
        ap.Channel.ModeChange(element, after - before, _effect);
        var power = TensorPrimitives.SumOfSquares(_effect);

        // A nearly dead element's move is free, and the search would do nothing else.
        return power * (levels - 1f) * (levels - 1f) < 1e-3
            ? float.NegativeInfinity
            : (2 * TensorPrimitives.Dot(_effect, miss))
                - power
                - (float)(
                    ap.Amplitudes.ElementNoise * power / (after - before).Power() * (after.Power() - before.Power())
                );
    }
}
