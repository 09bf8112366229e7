using System.Numerics;
using System.Runtime.InteropServices;
using Hil.Core.LinearAlgebra;

namespace Hil.Association.Joint;

/// <summary>
/// Chooses vectors to add up to nearly a target: it maximises the sum of their gains less twice their mutual products.
/// Each move toggles the best vector that was not toggled lately, even at a loss, which finds the groups of elements
/// whose errors cancel.
/// </summary>
internal sealed class TabuSearch(int length, int count)
{
    private const int MaxTenure = 10;

    private readonly RowMatrix<float> _vectors = new(count, length);
    private readonly RowMatrix<float> _transposed = new(length, count);
    private readonly RowMatrix<float> _products = new(count, count);
    private readonly bool[] _multiplied = new bool[count];
    private readonly float[] _gains = [.. Enumerable.Repeat(float.NegativeInfinity, RowMatrix<float>.Padded(count))];
    private readonly float[] _signs = new float[RowMatrix<float>.Padded(count)];
    private readonly int[] _freeAt = new int[RowMatrix<float>.Padded(count)];

    /// <param name="gain">Of this vector alone; minus infinity when it may not be taken.</param>
    public void Offer(int index, float gain, ReadOnlySpan<float> vector)
    {
        _gains[index] = gain;
        _multiplied[index] = false;
        vector.CopyTo(_vectors[index]);
        for (var j = 0; j < length; j++)
        {
            _transposed[j][index] = vector[j];
        }
    }

    /// <summary>Which to take. Every vector must be offered anew before each run.</summary>
    public bool[] Run(int moves, Random random)
    {
        Array.Clear(_freeAt);
        Array.Fill(_signs, 1);
        var best = new float[_signs.Length];
        var total = 0f;
        var most = 0f;
        var tenure = Math.Clamp(count / 4, 1, MaxTenure);
        var next = Update(_signs, 0, 0);
        for (var move = 1; move <= moves && next >= 0; move++)
        {
            var toggled = next;
            var gain = _gains[next];
            var sign = _signs[next];
            total = total + gain;
            _signs[toggled] = -sign;
            _freeAt[toggled] = move + 1 + random.Next(tenure) + (tenure / 4);
            if (total > most)
            {
                most = total;
                _signs.CopyTo(best, 0);
            }

            if (!_multiplied[toggled])
            {
                _transposed.Combine(_vectors[toggled][..length], _products[toggled]);
                _multiplied[toggled] = true;
            }

            next = Update(_products[toggled], -2 * sign, move);
            _gains[toggled] = -gain;
        }

        return Array.ConvertAll(best, sign => sign < 0);
    }

    /// <summary>Adds factor x sign x product to every gain, and returns the best vector that is free, or -1.</summary>
    private int Update(ReadOnlySpan<float> products, float factor, int move)
    {
        var gains = MemoryMarshal.Cast<float, Vector<float>>(_gains.AsSpan());
        var row = MemoryMarshal.Cast<float, Vector<float>>(products)[..gains.Length];
        var signs = MemoryMarshal.Cast<float, Vector<float>>(_signs.AsSpan())[..gains.Length];
        var freeAt = MemoryMarshal.Cast<int, Vector<int>>(_freeAt.AsSpan())[..gains.Length];
        var top = new Vector<float>(float.NegativeInfinity);
        var where = new Vector<int>(-1);
        var now = new Vector<int>(move);
        var scale = new Vector<float>(factor);
        var index = Vector<int>.Indices;
        var stride = new Vector<int>(Vector<int>.Count);
        for (var i = 0; i < gains.Length; i++, index += stride)
        {
            var gain = gains[i] = Vector.MultiplyAddEstimate(row[i] * signs[i], scale, gains[i]);
            var better = Vector.GreaterThan(gain, top) & Vector.LessThanOrEqual(freeAt[i], now);
            top = Vector.ConditionalSelect(better, gain, top);
            where = Vector.ConditionalSelect(better, index, where);
        }

        var best = -1;
        var most = float.NegativeInfinity;
        for (var lane = 0; lane < Vector<float>.Count; lane++)
        {
            (best, most) = top[lane] > most ? (where[lane], top[lane]) : (best, most);
        }

        return best;
    }
}
