using System.Numerics;

namespace Hil.Core.Responses;

/// <summary>
/// An element's complex response against its drive (level over highest level), linear between evenly spaced knots.
/// </summary>
public sealed class LevelCurve
{
    private readonly Complex[] _knots;

    /// <summary>A curve through two or more knots.</summary>
    /// <param name="knots">The response at drives 0, 1/(count - 1), ... 1.</param>
    public LevelCurve(IEnumerable<Complex> knots)
    {
        _knots = [.. knots];
        ArgumentOutOfRangeException.ThrowIfLessThan(_knots.Length, 2, nameof(knots));
    }

    /// <summary>The response equals the drive.</summary>
    public static LevelCurve Ideal { get; } = new([0, 1]);

    /// <summary>The responses at evenly spaced drives, from 0 to 1.</summary>
    public IReadOnlyList<Complex> Knots => _knots;

    /// <summary>An element that ignores its drive: stuck, or dead when the response is 0.</summary>
    public static LevelCurve Constant(Complex response) => new([response, response]);

    /// <summary>The response at a drive from 0 to 1.</summary>
    public Complex At(double drive)
    {
        var (knot, share) = Locate(drive);
        return _knots[knot] + (share * (_knots[knot + 1] - _knots[knot]));
    }

    /// <summary>The derivative of <see cref="At"/> in the drive.</summary>
    public Complex SlopeAt(double drive)
    {
        var (knot, _) = Locate(drive);
        return (_knots[knot + 1] - _knots[knot]) * (_knots.Length - 1);
    }

    private (int Knot, double Share) Locate(double drive)
    {
        var position = drive * (_knots.Length - 1);
        var knot = Math.Clamp((int)position, 0, _knots.Length - 2);
        return (knot, position - knot);
    }
}
