using Hil.Core.Surfaces;

namespace Hil.Drivers.Controllers.Profiles;

/// <summary>Turns a pattern into the bytes that stand for <c>{levels}</c> in a frame, and back.</summary>
/// <param name="Codes">The number that is sent for each level.</param>
/// <param name="Places">Where in the frame each element comes, from 0.</param>
/// <param name="RowLength">The elements between two row separators.</param>
/// <param name="Separator">Stands between the elements of a row; if it is empty, they are written as one group.</param>
internal sealed record LevelCodec(
    ICodeFormat Format,
    int[] Codes,
    int[] Places,
    int RowLength,
    byte[] Separator,
    byte[] RowSeparator
)
{
    private readonly Dictionary<int, ushort> _levelOfCode = Codes
        .Index()
        .ToDictionary(entry => entry.Item, entry => (ushort)entry.Index);

    private int GroupLength => Separator.Length > 0 ? 1 : RowLength;

    public void Write(Pattern pattern, List<byte> frame)
    {
        var codes = new int[Places.Length];
        for (var element = 0; element < codes.Length; element++)
        {
            codes[Places[element]] = Codes[pattern[element]];
        }

        for (var start = 0; start < codes.Length; start += GroupLength)
        {
            frame.AddRange(SeparatorBefore(start));
            Format.Write(codes.AsSpan(start, GroupLength), frame);
        }
    }

    /// <summary>Null unless the reader is still good afterwards.</summary>
    public Pattern? Read(ref FrameReader reader)
    {
        var codes = new int[Places.Length];
        for (var start = 0; start < codes.Length && reader.IsGood; start += GroupLength)
        {
            reader.Expect(SeparatorBefore(start));
            Format.Read(ref reader, codes.AsSpan(start, GroupLength));
        }

        var levels = new ushort[codes.Length];
        for (var element = 0; element < levels.Length && reader.IsGood; element++)
        {
            if (!_levelOfCode.TryGetValue(codes[Places[element]], out levels[element]))
            {
                reader.Reject();
            }
        }

        return reader.IsGood ? new Pattern(levels) : null;
    }

    private byte[] SeparatorBefore(int place)
    {
        if (place == 0)
        {
            return [];
        }

        return place % RowLength == 0 ? RowSeparator : Separator;
    }
}
