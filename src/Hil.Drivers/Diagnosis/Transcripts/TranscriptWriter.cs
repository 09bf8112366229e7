using System.Text;
using System.Text.RegularExpressions;
using Hil.Core.Input;
using static System.FormattableString;

namespace Hil.Drivers.Diagnosis.Transcripts;

/// <summary>Writes the format of docs/transcripts.md. Whatever it is given passes through the mask.</summary>
internal sealed partial class TranscriptWriter(TextWriter output, PrivacyMask mask)
{
    private const int BytesInLine = 200;
    private const int TimeWidth = 11;

    public void WriteHeading(string release)
    {
        output.WriteLine(TranscriptText.FirstLine);
        output.WriteLine($"# Recorded by hil {release}. Read it before you send it.");
        output.WriteLine("# Hosts, addresses, serial numbers and user names in paths are replaced by rows of X.");
        output.WriteLine(
            "# > is sent, < is received, ~ is sent on a timer, and + continues a line. Times are seconds."
        );
    }

    /// <summary>A bench file or a profile, without its comments.</summary>
    public void WriteFile(string toml)
    {
        output.WriteLine();
        output.WriteLine("file");
        var lines = TomlToken().Replace(toml, MaskToken).ReplaceLineEndings("\n").Split('\n');
        foreach (var line in lines.Where(line => !string.IsNullOrWhiteSpace(line)))
        {
            output.WriteLine("| " + line.TrimEnd());
        }
    }

    /// <summary>Every link of one device, with its events.</summary>
    /// <param name="isTwin">It is a simulation, so the transcript says nothing of the real device.</param>
    public void WriteDevice(DeviceRecorder device, bool isTwin)
    {
        output.WriteLine();
        output.WriteLine($"device {MaskedLine(device.Name)}");
        var origin = device.Identities.Any() ? "hardware" : "unknown";
        output.WriteLine($"origin {(isTwin ? "twin" : origin)}");
        foreach (var link in device.Links)
        {
            output.WriteLine($"link {device.Transport.ToString()!.ToLowerInvariant()}");
            Array.ForEach(LinkMasker.Apply(link, mask), WriteEvent);
        }
    }

    public void WriteFindings(IEnumerable<Finding> findings)
    {
        output.WriteLine();
        foreach (var finding in findings)
        {
            string[] fields = [finding.Device, finding.Check, EnumWords.Of(finding.Health), finding.Detail];
            output.WriteLine("finding " + string.Join(" | ", fields.Select(MaskedLine)));
        }
    }

    // Keys are left alone, since a host may well be called "switch".
    [GeneratedRegex(
        """"
            (?<comment> \#.* )
            | (?<key> [\w-]+ [\ \t]* = [\ \t]* )?
              (?<text> """ (?: \\[\s\S] | [^\\] )*? "{3,5} | '{3} [\s\S]*? '{3,5}
                     | " (?: \\. | [^"\\] )* " | ' [^']* ' )
            """",
        RegexOptions.IgnorePatternWhitespace
    )]
    private static partial Regex TomlToken();

    [GeneratedRegex("pass|token|secret", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex SecretKey();

    private string MaskToken(Match token)
    {
        if (token.Groups["comment"].Success)
        {
            return "";
        }

        var key = token.Groups["key"].Value;
        var text = token.Groups["text"].Value;
        if (SecretKey().IsMatch(key))
        {
            return key + "'X'";
        }

        // A driver's name is ours, even where the host has the same.
        return key.StartsWith("driver", StringComparison.Ordinal) ? token.Value : key + mask.Apply(text);
    }

    private string MaskedLine(string text) => UserText.OneLine(mask.Apply(text));

    private void WriteEvent(LinkEvent entry)
    {
        var time = entry.Kind == LinkEventKind.SentOnTimer ? "" : Invariant($"{entry.Time.TotalSeconds:F6}");
        var mark = entry.Kind switch
        {
            LinkEventKind.Sent => ">",
            LinkEventKind.SentOnTimer => "~",
            LinkEventKind.Received => "<",
            _ => EnumWords.Of(entry.Kind),
        };
        foreach (var piece in Encoding.Latin1.GetBytes(entry.Bytes).Chunk(BytesInLine).DefaultIfEmpty([]))
        {
            output.WriteLine($"{time,TimeWidth} {mark} {TranscriptText.Escape(piece)}".TrimEnd());
            time = "";
            mark = "+";
        }
    }
}
