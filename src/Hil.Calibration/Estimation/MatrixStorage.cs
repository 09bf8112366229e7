using Hil.Core.LinearAlgebra;

namespace Hil.Calibration.Estimation;

/// <summary>
/// Two square matrices that are reused, because a large surface needs hundreds of megabytes for each.
/// </summary>
internal sealed class MatrixStorage
{
    private const int RoomToGrow = 128;

    private double[] _first = [];
    private double[] _second = [];

    public (MatrixView First, MatrixView Second) Squares(int size)
    {
        if (_first.Length < size * size)
        {
            _first = new double[(size + RoomToGrow) * (size + RoomToGrow)];
            _second = new double[_first.Length];
        }

        return (new MatrixView(_first, size, size, size), new MatrixView(_second, size, size, size));
    }
}
