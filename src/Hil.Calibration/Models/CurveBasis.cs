using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace Hil.Calibration.Models;

/// <summary>
/// A level curve given by its values at evenly spaced nodes, with cubic interpolation between them. With a node at
/// every level it is a free table; with fewer it is the smooth curve that a 16-bit DAC needs.
/// </summary>
internal sealed class CurveBasis
{
    private readonly int _lowest;
    private readonly int _highest;
    private readonly int _order;
    private readonly int[] _firstNode;
    private readonly double[] _weights;

    public CurveBasis(int lowest, int highest, int nodes)
    {
        _lowest = lowest;
        _highest = highest;
        Nodes = nodes;
        _order = Math.Min(4, nodes);
        _firstNode = new int[highest + 1];
        _weights = new double[(highest + 1) * _order];
        for (var level = 0; level <= highest; level++)
        {
            var position = Math.Max(0, level - lowest) * (nodes - 1.0) / (highest - lowest);
            var first = Math.Clamp((int)position - 1, 0, nodes - _order);
            _firstNode[level] = first;

            // The Lagrange polynomial of each of the nearest nodes.
            for (var i = 0; i < _order; i++)
            {
                var weight = 1.0;
                for (var other = 0; other < _order; other++)
                {
                    weight *= other == i ? 1 : (position - first - other) / (i - other);
                }

                _weights[(level * _order) + i] = weight;
            }
        }
    }

    public int Nodes { get; }

    /// <summary>Reads a table over the levels: linearly between its entries, and constant beyond its end.</summary>
    public static Complex Interpolate(Complex[] table, double level)
    {
        var below = Math.Min((int)level, table.Length - 2);
        return table[below] + (Math.Min(1, level - below) * (table[below + 1] - table[below]));
    }

    public double LevelOf(int node) => _lowest + ((double)node * (_highest - _lowest) / (Nodes - 1));

    /// <summary>The curve at every level up to the highest.</summary>
    public Complex[] Table(ReadOnlySpan<Complex> nodes)
    {
        var table = new Complex[_highest + 1];
        for (var i = 0; i < _weights.Length; i++)
        {
            table[i / _order] += _weights[i] * nodes[_firstNode[i / _order] + (i % _order)];
        }

        return table;
    }

    /// <summary>Shares each derivative in the response of a level among that level's nodes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddDerivatives(ReadOnlySpan<ushort> levels, ReadOnlySpan<Complex> derivatives, Span<Complex> nodes)
    {
        var terms = MemoryMarshal.Cast<Complex, Vector128<double>>(derivatives);
        var sums = MemoryMarshal.Cast<Complex, Vector128<double>>(nodes);
        if (_lowest == 0 && Nodes == _highest + 1)
        {
            // Every level is a node.
            for (var n = 0; n < terms.Length; n++)
            {
                sums[levels[n]] += terms[n];
            }

            return;
        }

        for (var n = 0; n < terms.Length; n++)
        {
            var weights = _weights.AsSpan(levels[n] * _order, _order);
            var nearest = sums.Slice(_firstNode[levels[n]], weights.Length);
            for (var i = 0; i < weights.Length; i++)
            {
                nearest[i] += weights[i] * terms[n];
            }
        }
    }
}
