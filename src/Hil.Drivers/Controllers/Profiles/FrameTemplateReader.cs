using System.Text.RegularExpressions;
using Hil.Core.Input;
using static System.FormattableString;

namespace Hil.Drivers.Controllers.Profiles;

/// <summary>Reads the values of a controller profile that describe a message.</summary>
internal sealed partial class FrameTemplateReader(LevelCodec levels, Checksum? checksum)
{
    private const int LongestText = 4096;

    private static readonly FramePartKind[] ChecksumOrder =
    [
        FramePartKind.From,
        FramePartKind.To,
        FramePartKind.Checksum,
    ];
    private static readonly FramePartKind[] InRequests = [FramePartKind.Levels, .. ChecksumOrder];
    private static readonly FramePartKind[] InReplies = [.. InRequests, FramePartKind.Any];

    /// <summary>What the host sends.</summary>
    public FrameTemplate Request(TomlValue value) => Read(value, InRequests);

    /// <summary>What the board sends.</summary>
    public FrameTemplate Reply(TomlValue value) => Read(value, InReplies);

    private static List<FramePart> Split(TomlValue value, FramePartKind[] allowed)
    {
        var text = value.Text();
        if (text.Length is 0 or > LongestText)
        {
            throw value.Refuse(Invariant($"1 to {LongestText} characters"));
        }

        // Splitting on a pattern with one group gives literals and names in turn.
        var pieces = Placeholder().Split(text);
        var parts = new List<FramePart>();
        foreach (var (index, piece) in pieces.Index().Where(entry => entry.Item.Length > 0))
        {
            var isLiteral = index % 2 == 0;
            parts.Add(
                isLiteral
                    ? new FramePart(FramePartKind.Literal, ByteText.Read(piece, value))
                    : new FramePart(KindOf(piece, value, allowed), [])
            );
        }

        return parts;
    }

    private static FramePartKind KindOf(string name, TomlValue value, FramePartKind[] allowed)
    {
        if (EnumWords.Members<FramePartKind>().TryGetValue(name, out var kind) && allowed.Contains(kind))
        {
            return kind;
        }

        var names = string.Join(", ", allowed.Select(known => $"{{{EnumWords.Of(known)}}}"));
        throw value.Error($"has the placeholder {UserText.Quote($"{{{name}}}")}; it may have {names}");
    }

    private static void RequireSingle(TomlValue value, List<FramePart> parts)
    {
        foreach (var kind in InRequests)
        {
            if (parts.Count(part => part.Kind == kind) > 1)
            {
                throw value.Error($"has {{{EnumWords.Of(kind)}}} more than once");
            }
        }
    }

    private FrameTemplate Read(TomlValue value, FramePartKind[] allowed)
    {
        var parts = Split(value, allowed);
        RequireSingle(value, parts);
        RequireChecksumInOrder(value, parts);
        RequireEnds(value, parts);
        return new FrameTemplate([.. parts], levels, checksum);
    }

    private void RequireChecksumInOrder(TomlValue value, List<FramePart> parts)
    {
        var marks = parts.Select(part => part.Kind).Where(ChecksumOrder.Contains).ToArray();
        if (marks.Length == 0)
        {
            return;
        }

        if (marks[^1] != FramePartKind.Checksum || !marks.SequenceEqual(ChecksumOrder.Intersect(marks)))
        {
            throw value.Error("must have {from} before {to}, and {checksum} after both");
        }

        if (checksum is null)
        {
            throw value.Error("has {checksum}, so the profile needs the key checksum, such as checksum = \"crc8\"");
        }
    }

    /// <summary>A part of unknown length needs fixed bytes after it.</summary>
    private void RequireEnds(TomlValue value, List<FramePart> parts)
    {
        foreach (var (index, part) in parts.Index())
        {
            var rest = parts.Skip(index + 1);
            if (part.Kind == FramePartKind.Any && rest.FirstOrDefault()?.Kind != FramePartKind.Literal)
            {
                throw value.Error(@"needs fixed text after {any}, such as \n");
            }

            var next = rest.FirstOrDefault(later => later.Kind is not (FramePartKind.From or FramePartKind.To));
            var isOpenEnded = part.Kind == FramePartKind.Levels && !levels.Format.HasFixedLength;
            if (isOpenEnded && !LevelCodecReader.EndsNumber(next?.Bytes ?? []))
            {
                throw value.Error(
                    @"does not show where its last number ends; put text such as \n after {levels}, or give a width"
                );
            }
        }
    }

    // Other braces are text, so that a frame can be JSON.
    [GeneratedRegex(@"\{([A-Za-z_]+)\}")]
    private static partial Regex Placeholder();
}
