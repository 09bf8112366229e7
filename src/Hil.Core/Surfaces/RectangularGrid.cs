namespace Hil.Core.Surfaces;

/// <summary>Centred columns and rows, numbered row by row with x running fastest. Pitches are in metres.</summary>
internal readonly record struct RectangularGrid(int Columns, int Rows, double PitchX, double PitchY)
{
    public int Count => Columns * Rows;

    public double Width => Columns * PitchX;

    public double Height => Rows * PitchY;

    public double X(int column) => (column - ((Columns - 1) / 2.0)) * PitchX;

    public double Y(int row) => (row - ((Rows - 1) / 2.0)) * PitchY;
}
