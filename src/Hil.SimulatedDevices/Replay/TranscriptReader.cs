using System.Globalization;
using System.Text.RegularExpressions;
using Hil.Core.Input;
using Hil.SimulatedDevices.Serving;
using static System.FormattableString;

namespace Hil.SimulatedDevices.Replay;

/// <summary>Reads the format of docs/transcripts.md.</summary>
internal sealed partial class TranscriptReader
{
    private readonly Transcript _transcript = new([], [], []);
    private string _place = "";

    // Where a continuation line adds its bytes.
    private List<byte>? _continued;

    private TranscriptReader() { }

    /// <exception cref="InputException">It is no transcript, or one of another version.</exception>
    public static Transcript Read(string text, string source)
    {
        var reader = new TranscriptReader();
        var lines = text.ReplaceLineEndings("\n").Split('\n', StringSplitOptions.TrimEntries);
        if (lines[0] != TranscriptText.FirstLine)
        {
            throw new InputException(
                $"{source}: it begins with {UserText.Quote(lines[0])}; "
                    + $"this release reads {UserText.Quote(TranscriptText.FirstLine)}."
            );
        }

        foreach (var (index, line) in lines.Index().Skip(1))
        {
            reader._place = Invariant($"{source}, line {index + 1}");
            var isBlankOrComment = line is [] or ['#', ..];
            if (!isBlankOrComment)
            {
                reader.ReadLine(line);
            }
        }

        return reader._transcript;
    }

    [GeneratedRegex(@"^(?:(?<time>[0-9]{1,6}\.[0-9]{6}) +)?(?<mark>\S+) ?(?<rest>.*)$")]
    private static partial Regex LineParts();

    private void ReadLine(string line)
    {
        var parts = LineParts().Match(line).Groups;
        var rest = parts["rest"].Value;
        var time = parts["time"].Success ? ParseTime(parts["time"].Value) : TimeSpan.Zero;
        switch (parts["mark"].Value)
        {
            case "file":
                _transcript.Files.Add("");
                break;
            case "|" when _transcript.Files.Count > 0:
                _transcript.Files[^1] += rest + "\n";
                break;
            case "device":
                _transcript.Devices.Add(new RecordedDevice(rest, []));
                break;
            case "origin" when rest is "twin" or "hardware" or "unknown":
                break;
            case "link" when _transcript.Devices is [.., var device]:
                device.Links.Add(new RecordedLink(_place, TransportOf(rest), []));
                _continued = null;
                break;
            case "finding":
                _transcript.Findings.Add(rest);
                break;
            case "+" when _continued is not null:
                _continued.AddRange(Unescape(rest));
                break;
            case "~" or "fragment":
                _continued = [.. Unescape(rest)];
                break;
            case var mark when KindOf(mark) is { } kind && _transcript.Devices is [.., { Links: [.., var link] }]:
                _continued = [.. Unescape(rest)];
                link.Steps.Add(new RecordedStep(_place, kind, time, _continued));
                break;
            default:
                throw new InputException(
                    $"{_place}: {UserText.Quote(line)} is no line of a transcript, or is out of its place."
                );
        }
    }

    // Seconds with exactly six decimals are microseconds once the point is taken out.
    private static TimeSpan ParseTime(string seconds) =>
        TimeSpan.FromMicroseconds(long.Parse(seconds.Replace(".", ""), CultureInfo.InvariantCulture));

    private static string NameOf(ServerTransport transport) =>
        transport == ServerTransport.PseudoTerminal ? "serial" : transport.ToString().ToLowerInvariant();

    private static StepKind? KindOf(string mark) =>
        mark switch
        {
            ">" => StepKind.Request,
            "<" => StepKind.Reply,
            "lost" => StepKind.Lost,
            "refused" => StepKind.Refused,
            "unanswered" => StepKind.Unanswered,
            _ => null,
        };

    private ServerTransport TransportOf(string word)
    {
        var transports = Enum.GetValues<ServerTransport>().ToDictionary(NameOf);
        if (!transports.TryGetValue(word, out var found))
        {
            throw new InputException(
                $"{_place}: the link is {UserText.Quote(word)}; it must be one of {string.Join(", ", transports.Keys)}."
            );
        }

        return found;
    }

    private byte[] Unescape(string text) =>
        TranscriptText.Unescape(text)
        ?? throw new InputException(
            $@"{_place}: {UserText.Quote(text)} must be printable ASCII, with the escapes \n, \r, \\ and \xNN."
        );
}
