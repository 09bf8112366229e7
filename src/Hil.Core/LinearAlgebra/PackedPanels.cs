using System.Buffers;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace Hil.Core.LinearAlgebra;

/// <summary>
/// A block of one factor of a matrix product, copied into panels of a few columns that are each contiguous in memory.
/// A row of the block is one term of the product's sums.
/// </summary>
internal sealed class PackedPanels : IDisposable
{
    private readonly double[] _data;
    private readonly int _width;
    private readonly int _terms;

    /// <param name="width">The columns in a panel. The last panel is filled up with zeros.</param>
    public PackedPanels(MatrixView block, int width)
    {
        var count = (block.Columns + width - 1) / width;
        _width = width;
        _terms = block.Rows;
        _data = ArrayPool<double>.Shared.Rent(count * width * _terms);
        FirstTerm = new int[count];
        EndTerm = new int[count];
        for (var panel = 0; panel < count; panel++)
        {
            var packed = Terms(panel, 0, _terms);
            var source = block.Block(0, panel * width, _terms, Math.Min(width, block.Columns - (panel * width)));
            if (source.Columns == width && source.ColumnStep == 1 && width % Vector256<double>.Count == 0)
            {
                CopyRows(source, packed);
            }
            else if (source.Columns == width && source.RowStep == 1 && width % 2 == 0 && source.Rows % 2 == 0)
            {
                CopyColumnPairs(source, packed);
            }
            else
            {
                CopyColumns(source, packed, width);
            }

            var bits = MemoryMarshal.Cast<double, long>(packed);
            FirstTerm[panel] = Math.Max(0, bits.IndexOfAnyExcept(0)) / width;
            EndTerm[panel] = (bits.LastIndexOfAnyExcept(0) + width) / width;
        }
    }

    /// <summary>For each panel, its first term that is not all zeros.</summary>
    public int[] FirstTerm { get; }

    /// <summary>For each panel, the term from which on it holds only zeros.</summary>
    public int[] EndTerm { get; }

    public Span<double> Terms(int panel, int from, int to) =>
        _data.AsSpan(((panel * _terms) + from) * _width, (to - from) * _width);

    public void Dispose() => ArrayPool<double>.Shared.Return(_data);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void CopyRows(MatrixView source, Span<double> packed)
    {
        var vectors = MemoryMarshal.Cast<double, Vector256<double>>(packed);
        var next = 0;
        for (var row = 0; row < source.Rows; row++)
        {
            foreach (var vector in MemoryMarshal.Cast<double, Vector256<double>>(source.Row(row)))
            {
                vectors[next++] = vector;
            }
        }
    }

    // For a transposed matrix, whose columns are contiguous. Blocks of 2 x 2 are transposed in registers.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void CopyColumnPairs(MatrixView source, Span<double> packed)
    {
        var pairs = MemoryMarshal.Cast<double, Vector128<double>>(packed);
        var pairsInRow = source.Columns / 2;
        for (var pair = 0; pair < pairsInRow; pair++)
        {
            var left = MemoryMarshal.Cast<double, Vector128<double>>(source.Transposed.Row(2 * pair));
            var right = MemoryMarshal.Cast<double, Vector128<double>>(source.Transposed.Row((2 * pair) + 1));
            for (int i = 0, to = pair; i < left.Length; i++, to += 2 * pairsInRow)
            {
                pairs[to] = Vector128.Create(left[i][0], right[i][0]);
                pairs[to + pairsInRow] = Vector128.Create(left[i][1], right[i][1]);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void CopyColumns(MatrixView source, Span<double> packed, int width)
    {
        if (source.Columns < width)
        {
            packed.Clear();
        }

        var data = source.Data;
        var rowStep = source.RowStep;
        for (var column = 0; column < source.Columns; column++)
        {
            var from = source.Offset + (column * source.ColumnStep);
            for (var to = column; (uint)to < (uint)packed.Length; to += width)
            {
                packed[to] = data[from];
                from += rowStep;
            }
        }
    }
}
