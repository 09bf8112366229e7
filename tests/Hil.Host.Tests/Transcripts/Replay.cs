using System.Text.RegularExpressions;
using Hil.Bench.Files;
using Hil.Bench.Stations;
using Hil.Core.Input;
using Hil.Drivers.Diagnosis;
using Hil.SimulatedDevices.Replay;
using Hil.SimulatedDevices.Serving;

namespace Hil.Host.Tests.Transcripts;

/// <summary>Runs the doctor against a transcript.</summary>
internal static partial class Replay
{
    /// <summary>
    /// The first way in which today's drivers depart from it; null if they send the same and find the same.
    /// </summary>
    /// <param name="graceSeconds">How long a driver's last message may take to arrive.</param>
    public static async Task<string> FirstDifferenceAsync(string text, string source, double graceSeconds = 30)
    {
        var transcript = TranscriptReader.Read(text, source);
        var isSerial = transcript
            .Devices.SelectMany(device => device.Links)
            .Any(link => link.Transport == ServerTransport.PseudoTerminal);
        Skip.If(isSerial && !DeviceServer.HasPseudoTerminals, "A serial link is replayed on a pseudo-terminal.");
        var bench = BenchFile.OfTexts(transcript.Files, source);
        Assert.Equal(bench.Slots.Count(), transcript.Devices.Count);
        using var state = new TemporaryFolder();
        var taps = transcript.Devices.Select(device => new ReplayTap(device, state.Path)).ToArray();
        try
        {
            var resources = bench.Slots.Zip(taps).ToDictionary(pair => pair.First.Name, pair => pair.Second.Resource);
            var findings = await DoctorTranscript.ExamineAsync(
                bench.WithTaps(taps),
                resources,
                TimeProvider.System,
                default
            );
            return taps.Select(tap => tap.Mismatch)
                .Concat(taps.Select(tap => tap.Verify(TimeSpan.FromSeconds(graceSeconds))))
                .Concat(Compare(transcript.Findings, findings, source))
                .FirstOrDefault(difference => difference is not null);
        }
        finally
        {
            Array.ForEach(taps, tap => tap.Dispose());
        }
    }

    private static IEnumerable<string> Compare(List<string> recorded, IReadOnlyList<Finding> findings, string source)
    {
        // A table's position rests on a file that stays in the lab.
        var expected = recorded.Where(line => !line.Contains(" | position | ", StringComparison.Ordinal)).ToArray();
        var found = findings.Where(finding => finding.Check != "position").ToArray();
        foreach (var (line, finding) in expected.Zip(found))
        {
            // The words of a fault may improve. Identities and readings are what the driver made of the replies.
            var detail =
                finding.Check is "identity" or "reading" && finding.Health == Health.Good ? finding.Detail : "";
            var result = $" | {finding.Check} | {EnumWords.Of(finding.Health)} | {detail}";
            if (!Resource().Replace(line, "").Contains(Resource().Replace(result, ""), StringComparison.Ordinal))
            {
                yield return $"{source}: the recording found \"{line}\", and the replay {finding}.";
            }
        }

        if (expected.Length != found.Length)
        {
            yield return $"{source}: the recording has {expected.Length} findings, and the replay {found.Length}.";
        }
    }

    // A board that has no identity goes by its resource string, which is the replay server's now.
    [GeneratedRegex("(?<=,)(?:ASRL|TCPIP|UDP)[^,]*", RegexOptions.IgnoreCase)]
    private static partial Regex Resource();
}
