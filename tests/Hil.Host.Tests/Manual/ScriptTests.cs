using System.Globalization;
using System.Text.RegularExpressions;
using Hil.Bench.Store;

namespace Hil.Host.Tests.Manual;

/// <summary>The scripts of docs/python.md, and the Python package, in an empty folder outside the checkout.</summary>
public sealed partial class ScriptTests : IDisposable
{
    private const int Seconds = 400;

    private readonly TemporaryFolder _folder = new();

    [SkippableFact]
    [Trait("Category", "Slow")]
    public async Task The_Python_examples_run_on_the_installed_package()
    {
        var examples = Blocks("python");

        var printed = await RunPythonAsync(string.Join('\n', examples));

        Assert.Equal(2, examples.Length);
        Assert.InRange(Number(printed, "largest difference: "), 0, 0.2);
        Assert.InRange(Number(printed, "weakest rate: "), 0.1, 20);

        // Behind 50 dB of range, the best pattern of 64 elements gains about sqrt(64) / pi.
        Assert.InRange(Number(printed, "level: "), -43, -38);
        Assert.Contains("greedy search took 2081 readings", printed, StringComparison.Ordinal);
    }

    [SkippableFact]
    [Trait("Category", "Slow")]
    public async Task Arrays_keep_their_axes_and_failures_become_exceptions()
    {
        const string Script = """
            import warnings, hiltestbed, numpy as np
            with hiltestbed.start("bench.toml") as bench:
                patterns = np.random.default_rng(1).random((3, 64)) > 0.5
                hertz = [11.9e9, 12.3e9, 12.4e9, 13e9]
                z = bench.measure(patterns, theta=[10, 40], phi=np.array([0., 90., 170.]), frequency=hertz)
                one = bench.read(patterns[2], theta=10, phi=90, frequency=12.3e9)
                print(z.shape, np.allclose(z[1, 0, 2, 1], one, rtol=0.02))
                again = np.allclose(bench.read(frequency=11.9e9), z[1, 0, 2, 0], rtol=0.02)
                print(bench.set().theta_deg, bench.set().rf, again, bench.load_run().procedure)
                with warnings.catch_warnings(record=True) as said:
                    warnings.simplefilter("always")
                    beam = bench.steer(10, nulls=[(-40, 0)])
                    print(bench.codebook([0, 10, 20]).shape, beam.calibrated, bench.predict(patterns, [0, 5]).shape)
                print(sum("drawing" in str(warning.message) for warning in said) >= 3)
                found = bench.perform("optimise", theta=15, readings=100)
                print(abs(20 * np.log10(abs(bench.apply(found.result["levels"]))) - found.result["level_db"]) < 0.1)
                for bad in (lambda: bench.read(patterns * 2), lambda: bench.read(patterns * 0.5),
                            lambda: bench.measure(patterns, theta=95), lambda: bench.perform("nothing"),
                            lambda: hiltestbed.load_run("none"), lambda: hiltestbed.start("missing.toml")):
                    try:
                        bad()
                    except hiltestbed.InputError as refusal:
                        print("refused:", refusal)
            """;

        var lines = (await RunPythonAsync(Script)).Split('\n');

        Assert.Equal(["(3, 2, 3, 4) True", "10 False True manual", "(3, 64) False (2, 3)", "True", "True"], lines[..5]);
        string[] reasons =
        [
            "allows 0 to 1",
            "whole levels",
            "theta is \"95\"",
            "must be one of",
            "there is no run",
            "there is no such file",
        ];
        Assert.All(reasons.Index(), reason =>
            Assert.Contains(reason.Item, lines[5 + reason.Index], StringComparison.Ordinal)
        );
    }

    [SkippableFact]
    [Trait("Category", "Slow")]
    public async Task The_service_ends_in_good_order_when_Python_is_killed()
    {
        const string Script = """
            import os, hiltestbed
            bench = hiltestbed.start("bench.toml")
            bench.set(rf=True)
            bench.apply([1] * 64)
            os._exit(0)
            """;

        await RunPythonAsync(Script);

        using var store = RunStore.Open(_folder.PathOf("hil-runs"), TimeProvider.System);
        await Eventually.TrueAsync(() => store.Get("latest").Summary() is { Status: RunStatus.Completed, Readings: 1 });
    }

    [SkippableFact]
    [Trait("Category", "Slow")]
    public async Task The_MATLAB_example_runs_in_Octave()
    {
        Skip.If(OperatingSystem.IsWindows(), "The stand-in for the installed command is a shell script.");
        var octave = OutsideTool.Find("octave-cli");
        await Cli.JsonAsync("init", "--out", _folder.PathOf("bench.toml"));
        await OutsideTool.RunAsync(
            "chmod",
            ["+x", _folder.Write("hil", $"#!/bin/sh\nexec dotnet '{Cli.Assembly}' \"$@\"\n")]
        );
        _folder.Write("example.m", "setenv('PATH', [pwd ':' getenv('PATH')]);\n" + Assert.Single(Blocks("matlab")));

        var result = await OutsideTool.RunAsync(octave, ["example.m"], _folder.Path, Seconds);

        Assert.True(result.ExitCode == 0, result.Error);
        Assert.InRange(Number(result.Out, "is the strongest, at "), -60, -38);
    }

    public void Dispose() => _folder.Dispose();

    private static string[] Blocks(string language) =>
        [
            .. CodeBlock()
                .Matches(File.ReadAllText(Repository.PathOf("docs/python.md")))
                .Where(block => block.Groups[1].Value == language)
                .Select(block => block.Groups[2].Value),
        ];

    private static double Number(string text, string before) =>
        double.Parse(text.Split(before)[1].Split(' ')[0], CultureInfo.InvariantCulture);

    [GeneratedRegex(@"(?ms)^```(\w+)\r?\n(.*?)^```")]
    private static partial Regex CodeBlock();

    private async Task<string> RunPythonAsync(string script)
    {
        var python = await OutsideTool.PythonWithAsync("numpy", "setuptools", "wheel", "pip");

        // Building leaves files beside the source, so a copy is installed.
        var source = Repository.PathOf("python");
        foreach (
            var file in Directory
                .GetFiles(source, "*", SearchOption.AllDirectories)
                .Where(file => !file.EndsWith(".pyc", StringComparison.Ordinal))
        )
        {
            var copy = Path.Combine(_folder.PathOf("source"), Path.GetRelativePath(source, file));
            Directory.CreateDirectory(Path.GetDirectoryName(copy));
            File.Copy(file, copy);
        }

        var install = await OutsideTool.RunAsync(
            python,
            [
                "-m",
                "pip",
                "install",
                "--no-index",
                "--no-deps",
                "--no-build-isolation",
                "--disable-pip-version-check",
                "--target",
                "site",
                "./source",
            ],
            _folder.Path
        );
        Assert.True(install.ExitCode == 0 && File.Exists(_folder.PathOf("site/hiltestbed/py.typed")), install.Error);
        await Cli.JsonAsync("init", "--out", _folder.PathOf("bench.toml"));
        var setUp =
            $"import os, sys\nsys.path.insert(0, 'site')\nos.environ['HIL_COMMAND'] = r'dotnet \"{Cli.Assembly}\"'\n";
        var result = await OutsideTool.RunAsync(
            python,
            [_folder.Write("script.py", setUp + script)],
            _folder.Path,
            Seconds
        );
        Assert.True(result.ExitCode == 0, result.Error);
        return result.Out.ReplaceLineEndings("\n");
    }
}
