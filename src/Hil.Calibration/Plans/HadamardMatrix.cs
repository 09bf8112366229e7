using System.Numerics;

namespace Hil.Calibration.Plans;

/// <summary>
/// A Hadamard matrix whose first column is all plus: a Paley matrix, doubled by Sylvester's rule as often as needed.
/// </summary>
internal sealed class HadamardMatrix
{
    private readonly int _paleyOrder;
    private readonly bool[] _isQuadraticResidue;

    /// <summary>The smallest such matrix of at least this order.</summary>
    public HadamardMatrix(int leastOrder)
    {
        Order = leastOrder;
        while (PaleyOrderOf(Order) == 0)
        {
            Order++;
        }

        _paleyOrder = PaleyOrderOf(Order);

        _isQuadraticResidue = new bool[_paleyOrder - 1];
        for (long x = 1; x < _isQuadraticResidue.Length; x++)
        {
            _isQuadraticResidue[x * x % _isQuadraticResidue.Length] = true;
        }
    }

    public int Order { get; }

    public bool IsPlus(int row, int column)
    {
        var i = row % _paleyOrder;
        var j = column % _paleyOrder;
        var isPaleyPlus =
            i == 0 || j == 0 || _isQuadraticResidue[(j - i + _isQuadraticResidue.Length) % _isQuadraticResidue.Length];

        // Sylvester's sign is the parity of the bits that the block's row and column share.
        var sharedBits = BitOperations.PopCount((uint)((row / _paleyOrder) & (column / _paleyOrder)));
        return isPaleyPlus == int.IsEvenInteger(sharedBits);
    }

    // Paley's first construction needs a prime that leaves 3 when divided by 4. Zero when halving reaches no such
    // order.
    private static int PaleyOrderOf(int order) =>
        order switch
        {
            1 => 1,
            _ when order % 4 == 0 && IsPrime(order - 1) => order,
            _ => order % 2 == 0 ? PaleyOrderOf(order / 2) : 0,
        };

    private static bool IsPrime(int n) => Enumerable.Range(2, (int)Math.Sqrt(n) - 1).All(divisor => n % divisor != 0);
}
