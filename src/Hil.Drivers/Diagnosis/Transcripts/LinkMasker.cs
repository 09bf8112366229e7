using System.Globalization;
using Hil.Drivers.Controllers;

namespace Hil.Drivers.Diagnosis.Transcripts;

/// <summary>
/// Masks the events of a link. Each direction is masked as one text, since a name may be split between two events.
/// </summary>
internal static class LinkMasker
{
    public static LinkEvent[] Apply(IReadOnlyList<LinkEvent> link, PrivacyMask mask)
    {
        var masked = link.ToArray();
        foreach (var direction in link.Index().GroupBy(entry => entry.Item.IsSent))
        {
            var original = string.Concat(direction.Select(entry => entry.Item.Bytes));

            // What stands for each byte. A checksum may become longer or shorter.
            var pieces = mask.Apply(original).Select(character => character.ToString()).ToArray();
            RenewReceipts(original, pieces);
            var start = 0;
            foreach (var (index, entry) in direction)
            {
                masked[index] = entry with { Bytes = string.Concat(pieces.AsSpan(start, entry.Bytes.Length)) };
                start += entry.Bytes.Length;
            }
        }

        return masked;
    }

    // A controller's reply ends in its own CRC. The old one would no longer fit, and would give the serial number away.
    private static void RenewReceipts(string original, string[] pieces)
    {
        foreach (var range in original.AsSpan().Split('\n'))
        {
            var start = range.Start.Value;
            var line = original[range].TrimEnd('\r');
            var field = line.LastIndexOf(',') + 1;
            if (field > 0 && line[field..] == ChecksumText(line))
            {
                var checksum = ChecksumText(string.Concat(pieces.AsSpan(start, field)));
                Array.Fill(pieces, "", start + field, line.Length - field);
                pieces[start + field] = checksum;
            }
        }
    }

    private static string ChecksumText(string reply) =>
        Receipt.ChecksumOf(reply).ToString(CultureInfo.InvariantCulture);
}
