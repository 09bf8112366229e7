namespace Hil.Host.Tests.Transcripts;

/// <summary>Every file in tests/transcripts is a test.</summary>
public class KeptTranscriptTests
{
    private static readonly string Folder = Repository.PathOf("tests/transcripts");

    public static TheoryData<string> Files => [.. Directory.GetFiles(Folder).Select(Path.GetFileName)];

    [SkippableTheory]
    [MemberData(nameof(Files))]
    public async Task The_drivers_send_and_find_what_they_did_when_it_was_recorded(string name)
    {
        var text = await File.ReadAllTextAsync(Path.Combine(Folder, name));

        var difference = await Replay.FirstDifferenceAsync(text, name);

        Assert.True(difference is null, difference);
    }
}
