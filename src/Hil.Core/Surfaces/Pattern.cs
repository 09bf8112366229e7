using System.Runtime.InteropServices;

namespace Hil.Core.Surfaces;

/// <summary>The level number of every element, in element order. Immutable, and equal when its levels are.</summary>
public sealed class Pattern : IEquatable<Pattern>
{
    private readonly ushort[] _levels;

    /// <summary>Copies one level number for each element.</summary>
    public Pattern(ReadOnlySpan<ushort> levels) => _levels = levels.ToArray();

    /// <summary>The number of elements.</summary>
    public int Count => _levels.Length;

    /// <summary>Every element's level number.</summary>
    public ReadOnlySpan<ushort> Levels => _levels;

    /// <summary>One element's level number.</summary>
    public ushort this[int element] => _levels[element];

    /// <summary>The pattern with every element at the same level.</summary>
    public static Pattern Uniform(int elementCount, ushort level) =>
        new(Enumerable.Repeat(level, elementCount).ToArray());

    /// <summary>The nearest of <paramref name="levelCount"/> evenly spaced levels to each drive from 0 to 1.</summary>
    public static Pattern Quantise(IEnumerable<double> drives, int levelCount) =>
        new(drives.Select(drive => (ushort)Math.Round(Math.Clamp(drive, 0, 1) * (levelCount - 1))).ToArray());

    /// <summary>Each level as a share of the highest one. On an ideal surface that is the amplitude.</summary>
    public double[] ToDrives(int levelCount) => Array.ConvertAll(_levels, level => level / (levelCount - 1.0));

    /// <summary>Whether the other pattern has the same levels.</summary>
    public bool Equals(Pattern? other) => other is not null && Levels.SequenceEqual(other.Levels);

    /// <summary>Whether the object is a pattern with the same levels.</summary>
    public override bool Equals(object? obj) => Equals(obj as Pattern);

    /// <summary>A hash of the levels.</summary>
    public override int GetHashCode()
    {
        var hash = default(HashCode);
        hash.AddBytes(MemoryMarshal.AsBytes(Levels));
        return hash.ToHashCode();
    }
}
