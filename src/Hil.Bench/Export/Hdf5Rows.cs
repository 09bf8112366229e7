using PureHDF;
using PureHDF.Selections;

namespace Hil.Bench.Export;

/// <summary>A dataset of known size that is filled row by row, so that it never has to be in memory whole.</summary>
internal sealed class Hdf5Rows<T>
    where T : unmanaged
{
    private readonly H5Dataset<T[]> _dataset;
    private readonly ulong[] _rowShape;
    private ulong _nextRow;

    /// <param name="rowShape">Empty when a row is one number.</param>
    public Hdf5Rows(H5Group group, string name, long rows, params int[] rowShape)
    {
        _rowShape = Array.ConvertAll(rowShape, size => (ulong)size);
        _dataset = new H5Dataset<T[]>(fileDims: [(ulong)rows, .. _rowShape]);
        group[name] = _dataset;
    }

    /// <param name="values">Whole rows, the last index running fastest.</param>
    public void Append(H5NativeWriter writer, T[] values)
    {
        var rows = (ulong)values.Length / _rowShape.Aggregate(1UL, (size, extent) => size * extent);
        var selection = new HyperslabSelection(
            1 + _rowShape.Length,
            starts: [_nextRow, .. new ulong[_rowShape.Length]],
            blocks: [rows, .. _rowShape]
        );
        writer.Write(_dataset, values, fileSelection: selection);
        _nextRow += rows;
    }
}
