namespace Hil.Core.LinearAlgebra;

/// <summary>A block of a real matrix, or its transpose, without a copy.</summary>
internal readonly record struct MatrixView(
    double[] Data,
    int Rows,
    int Columns,
    int RowStep,
    int ColumnStep = 1,
    int Offset = 0
)
{
    public MatrixView Transposed => new(Data, Columns, Rows, ColumnStep, RowStep, Offset);

    public ref double this[int row, int column] => ref Data[Offset + (row * RowStep) + (column * ColumnStep)];

    public static MatrixView Create(int rows, int columns) => new(new double[rows * columns], rows, columns, columns);

    public MatrixView Block(int row, int column, int rows, int columns) =>
        new(Data, rows, columns, RowStep, ColumnStep, Offset + (row * RowStep) + (column * ColumnStep));

    /// <summary>Not for a transposed view.</summary>
    public Span<double> Row(int row) => Data.AsSpan(Offset + (row * RowStep), Columns);

    public void Clear()
    {
        for (var row = 0; row < Rows; row++)
        {
            Row(row).Clear();
        }
    }
}
