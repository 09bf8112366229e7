using System.Text.Json;
using Hil.Host.CommandLine;

namespace Hil.Host.Tests;

/// <summary>Runs <c>hil</c> inside the test process.</summary>
internal static class Cli
{
    /// <summary>For the tests that need a process of their own: <c>dotnet</c> runs this.</summary>
    public static string Assembly { get; } = typeof(HilCommand).Assembly.Location;

    public static async Task<ProcessResult> RunAsync(params string[] args)
    {
        using StringWriter output = new(),
            error = new();
        using var deadline = new CancellationTokenSource(TimeSpan.FromMinutes(5));
        var code = await HilCommand.RunAsync(args, output, error, deadline.Token);
        return new ProcessResult(code, output.ToString(), error.ToString());
    }

    public static async Task<JsonElement> JsonAsync(params string[] args)
    {
        var result = await RunAsync([.. args, "--json"]);
        Assert.True(result.ExitCode == 0, result.Error);
        return JsonElement.Parse(result.Out);
    }
}
