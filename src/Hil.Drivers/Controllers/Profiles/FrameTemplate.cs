using Hil.Core.Input;
using Hil.Core.Surfaces;

namespace Hil.Drivers.Controllers.Profiles;

/// <summary>One message to or from a board: fixed bytes, and perhaps levels and a checksum.</summary>
internal sealed class FrameTemplate(FramePart[] parts, LevelCodec levels, Checksum? checksum)
{
    public IReadOnlyList<FramePart> Parts => parts;

    public bool Has(FramePartKind kind) => parts.Any(part => part.Kind == kind);

    /// <summary>The message for a pattern. The placeholder <c>{any}</c> is written as nothing.</summary>
    public byte[] Write(Pattern pattern)
    {
        var frame = new List<byte>();
        var covered = Range.All;
        foreach (var part in parts)
        {
            covered = NarrowChecksumRange(covered, part.Kind, frame.Count);
            if (part.Kind == FramePartKind.Levels)
            {
                levels.Write(pattern, frame);
            }
            else if (part.Kind == FramePartKind.Checksum)
            {
                checksum!.Write(frame.ToArray()[covered], frame);
            }

            frame.AddRange(part.Bytes);
        }

        return [.. frame];
    }

    /// <summary>Compares the start of the bytes with this message.</summary>
    public FrameMatch Match(ReadOnlySpan<byte> bytes)
    {
        var reader = new FrameReader(bytes);
        var covered = Range.All;
        Pattern? pattern = null;
        for (var i = 0; i < parts.Length && reader.IsGood; i++)
        {
            covered = NarrowChecksumRange(covered, parts[i].Kind, reader.Position);
            switch (parts[i].Kind)
            {
                case FramePartKind.Levels:
                    pattern = levels.Read(ref reader);
                    break;
                case FramePartKind.Checksum:
                    checksum!.Verify(bytes[..reader.Position][covered].ToArray(), ref reader);
                    break;
                case FramePartKind.Any:
                    reader.TakeUntil(parts[i + 1].Bytes);
                    break;
                default:
                    reader.Expect(parts[i].Bytes);
                    break;
            }
        }

        return new FrameMatch(reader.Result, reader.Position, reader.IsGood ? pattern : null);
    }

    /// <summary>As a profile would write it, for messages.</summary>
    public override string ToString() =>
        string.Concat(
            parts.Select(part =>
                part.Kind == FramePartKind.Literal ? ByteText.Write(part.Bytes) : $"{{{EnumWords.Of(part.Kind)}}}"
            )
        );

    private static Range NarrowChecksumRange(Range covered, FramePartKind mark, int position) =>
        mark switch
        {
            FramePartKind.From => position..covered.End,
            FramePartKind.To => covered.Start..position,
            _ => covered,
        };
}
