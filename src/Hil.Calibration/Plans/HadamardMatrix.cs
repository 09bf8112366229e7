using System.Numerics;

namespace Hil.Calibration.Plans;

/// <summary>
/// A Hadamard matrix whose first column is all plus: a Paley matrix, doubled by Sylvester's rule as often as needed.
/// </summary>
internal sealed class HadamardMatrix
{
    private readonly int _core;
    private readonly bool[] _isSquare;

    /// <summary>The smallest such matrix of at least this order.</summary>
    public HadamardMatrix(int leastOrder)
    {
        for (Order = leastOrder; (_core = CoreOf(Order)) == 0;)
        {
            Order++;
        }

        _isSquare = new bool[_core - 1];
        for (long x = 1; x < _isSquare.Length; x++)
        {
            _isSquare[x * x % _isSquare.Length] = true;
        }
    }

    public int Order { get; }

    public bool IsPlus(int row, int column)
    {
        var i = row % _core;
        var j = column % _core;
        var paley = i == 0 || j == 0 || _isSquare[(j - i + _isSquare.Length) % _isSquare.Length];
        return paley == int.IsEvenInteger(BitOperations.PopCount((uint)((row / _core) & (column / _core))));
    }

    // Paley's first construction needs a prime that leaves 3 when divided by 4. Zero when halving reaches no such
    // order.
    private static int CoreOf(int order) =>
        order switch
        {
            1 => 1,
            _ when order % 4 == 0 && IsPrime(order - 1) => order,
            _ => order % 2 == 0 ? CoreOf(order / 2) : 0,
        };

    private static bool IsPrime(int n) => Enumerable.Range(2, (int)Math.Sqrt(n) - 1).All(divisor => n % divisor != 0);
}
