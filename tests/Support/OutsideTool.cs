using System.Diagnostics;

namespace Hil.Testing;

internal sealed record ProcessResult(int ExitCode, string Out, string Error);

/// <summary>
/// Programs that are not part of the project. A missing one skips its test, and fails it under CI=true.
/// </summary>
internal static class OutsideTool
{
    public static void Require(bool present, string what)
    {
        Assert.True(
            present || Environment.GetEnvironmentVariable("CI") != "true",
            $"{what} is missing; .ci/run must install it."
        );
        Skip.IfNot(present, $"{what} is not installed.");
    }

    public static string Find(string name)
    {
        var path = Candidates(name).FirstOrDefault();
        Require(path is not null, name);
        return path;
    }

    /// <summary>The first Python on PATH, or the system's, that can import the modules.</summary>
    public static async Task<string> PythonWithAsync(params string[] modules)
    {
        foreach (var python in Candidates("python3"))
        {
            if ((await RunAsync(python, ["-c", "import " + string.Join(", ", modules)])).ExitCode == 0)
            {
                return python;
            }
        }

        Require(false, "Python with " + string.Join(", ", modules));
        return null;
    }

    public static Process Start(string program, IEnumerable<string> arguments, string folder = null) =>
        Process.Start(
            new ProcessStartInfo(program, arguments)
            {
                RedirectStandardOutput = true,
                RedirectStandardError = true,
                RedirectStandardInput = true,
                WorkingDirectory = folder ?? "",
            }
        );

    public static async Task<ProcessResult> RunAsync(
        string program,
        IEnumerable<string> arguments,
        string folder = null,
        int seconds = 180
    )
    {
        using var process = Start(program, arguments, folder);
        process.StandardInput.Close();
        var (output, error) = (process.StandardOutput.ReadToEndAsync(), process.StandardError.ReadToEndAsync());
        try
        {
            await Task.WhenAll(process.WaitForExitAsync(), output, error).WaitAsync(TimeSpan.FromSeconds(seconds));
        }
        finally
        {
            process.Kill(entireProcessTree: true);
        }

        return new ProcessResult(process.ExitCode, await output, await error);
    }

    private static IEnumerable<string> Candidates(string name) =>
        (Environment.GetEnvironmentVariable("PATH") ?? "")
            .Split(Path.PathSeparator)
            .Concat(["/usr/bin", "/usr/sbin"])
            .Select(folder => Path.Combine(folder, OperatingSystem.IsWindows() ? name + ".exe" : name))
            .Where(File.Exists)
            .Distinct();
}
