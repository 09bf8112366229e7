namespace Hil.Host.Tests.Manual;

/// <summary>The commands of docs/first-hour.md, and what that page says they show.</summary>
internal static class FirstHour
{
    /// <summary>Runs all but the last, which serves until it is stopped, and gives that one.</summary>
    public static async Task<string[]> RunAsync(Func<string[], Task<ProcessResult>> hil)
    {
        var commands = ManualTests.Commands("docs/first-hour.md").ToArray();
        var printed = "";
        foreach (var arguments in commands[..^1])
        {
            var result = await hil(arguments);
            Assert.True(result.ExitCode == 0, $"hil {string.Join(' ', arguments)}: {result.Error}");
            printed += result.Out;
        }

        Assert.Matches(
            @"At (28|30)°, steered measures 0\.\d dB \w+ best on the drawing, and [67]\.\d dB above nominal",
            printed
        );
        Assert.Matches(@"At -20°, steered measures [3-7]\d\.\d dB below best on the drawing", printed);
        Assert.Equal(["serve", "bench.toml"], commands[^1]);
        return commands[^1];
    }
}
