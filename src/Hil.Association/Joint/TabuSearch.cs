using System.Numerics;
using System.Runtime.InteropServices;
using Hil.Core.LinearAlgebra;

namespace Hil.Association.Joint;

/// <summary>
/// Chooses a subset of vectors that maximises the sum of their gains less twice their mutual dot products, which brings
/// their sum near a target. It is Glover's tabu search: each move toggles the best vector that was not toggled lately,
/// even at a loss, and so finds groups whose errors cancel.
/// </summary>
internal sealed class TabuSearch(int length, int count)
{
    /// <summary>The most moves, about, for which a toggled vector stays tabu. Chosen by judgement.</summary>
    private const int MaxTenure = 10;

    private readonly RowMatrix<float> _vectors = new(count, length);
    private readonly RowMatrix<float> _transposed = new(length, count);
    private readonly RowMatrix<float> _products = new(count, count);
    private readonly bool[] _hasProducts = new bool[count];
    private readonly float[] _gains = [.. Enumerable.Repeat(float.NegativeInfinity, RowMatrix<float>.Padded(count))];

    /// <summary>-1 for a vector that is chosen, and +1 for one that is not.</summary>
    private readonly float[] _signs = new float[RowMatrix<float>.Padded(count)];
    private readonly int[] _tabuUntil = new int[RowMatrix<float>.Padded(count)];

    /// <summary>Sets one of the vectors to choose from.</summary>
    /// <param name="gain">Of this vector alone; minus infinity when it may not be taken.</param>
    public void SetCandidate(int index, float gain, ReadOnlySpan<float> vector)
    {
        _gains[index] = gain;
        _hasProducts[index] = false;
        vector.CopyTo(_vectors[index]);
        for (var j = 0; j < length; j++)
        {
            _transposed[j][index] = vector[j];
        }
    }

    /// <summary>
    /// Which vectors are in the best subset that so many moves find. Every vector must be set anew before each run.
    /// </summary>
    public bool[] Run(int moves, Random random)
    {
        Array.Clear(_tabuUntil);
        Array.Fill(_signs, 1);
        var bestSigns = new float[_signs.Length];
        var total = 0f;
        var bestTotal = 0f;
        var tenure = Math.Clamp(count / 4, 1, MaxTenure);
        var next = Update(_signs, 0, 0);
        for (var move = 1; move <= moves && next >= 0; move++)
        {
            var toggled = next;
            var gain = _gains[next];
            var sign = _signs[next];
            total += gain;
            _signs[toggled] = -sign;
            _tabuUntil[toggled] = move + 1 + random.Next(tenure) + (tenure / 4);
            if (total > bestTotal)
            {
                bestTotal = total;
                _signs.CopyTo(bestSigns, 0);
            }

            if (!_hasProducts[toggled])
            {
                _transposed.Combine(_vectors[toggled][..length], _products[toggled]);
                _hasProducts[toggled] = true;
            }

            next = Update(_products[toggled], -2 * sign, move);
            _gains[toggled] = -gain;
        }

        return Array.ConvertAll(bestSigns, sign => sign < 0);
    }

    /// <summary>Adds factor x sign x product to every gain, and returns the best vector that is free, or -1.</summary>
    private int Update(ReadOnlySpan<float> products, float factor, int move)
    {
        var gains = MemoryMarshal.Cast<float, Vector<float>>(_gains.AsSpan());
        var row = MemoryMarshal.Cast<float, Vector<float>>(products)[..gains.Length];
        var signs = MemoryMarshal.Cast<float, Vector<float>>(_signs.AsSpan())[..gains.Length];
        var tabuUntil = MemoryMarshal.Cast<int, Vector<int>>(_tabuUntil.AsSpan())[..gains.Length];
        var topGain = new Vector<float>(float.NegativeInfinity);
        var topIndex = new Vector<int>(-1);
        var now = new Vector<int>(move);
        var scale = new Vector<float>(factor);
        var index = Vector<int>.Indices;
        var stride = new Vector<int>(Vector<int>.Count);
        for (var i = 0; i < gains.Length; i++, index += stride)
        {
            var gain = Vector.MultiplyAddEstimate(row[i] * signs[i], scale, gains[i]);
            gains[i] = gain;
            var better = Vector.GreaterThan(gain, topGain) & Vector.LessThanOrEqual(tabuUntil[i], now);
            topGain = Vector.ConditionalSelect(better, gain, topGain);
            topIndex = Vector.ConditionalSelect(better, index, topIndex);
        }

        var best = -1;
        var bestGain = float.NegativeInfinity;
        for (var lane = 0; lane < Vector<float>.Count; lane++)
        {
            if (topGain[lane] > bestGain)
            {
                best = topIndex[lane];
                bestGain = topGain[lane];
            }
        }

        return best;
    }
}
