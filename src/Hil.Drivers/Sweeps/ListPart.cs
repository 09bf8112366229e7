using Hil.Core.Surfaces;

namespace Hil.Drivers.Sweeps;

/// <summary>The patterns of a block that one list holds.</summary>
internal sealed record ListPart(IReadOnlyList<Pattern> Block, int Start, int Count)
{
    public Pattern[] Patterns => [.. Block.Skip(Start).Take(Count)];

    public static ListPart Whole(IReadOnlyList<Pattern> block) => new(block, 0, block.Count);

    /// <summary>Whether the two begin at the same place of the very same block.</summary>
    public bool BeginsLike(ListPart other) => ReferenceEquals(Block, other.Block) && Start == other.Start;
}
