using System.Numerics;
using System.Runtime.InteropServices;
using System.Text;
using System.Text.Json;
using Hil.Bench.Store;
using Hil.Core.Kernels;
using Hil.Core.Surfaces;
using Hil.Host.Tests.Bridges;
using Xunit.Abstractions;

namespace Hil.Host.Tests.Radios;

/// <summary>
/// The bench of <c>hil init radio</c> on its flowgraph, with the truth computed here from that flowgraph's channel.
/// </summary>
public sealed class RadioBenchTests(ITestOutputHelper output) : BridgedBenchTest
{
    /// <summary>The bench file's level, and its gains for sending and receiving.</summary>
    private const double LevelAndGainsDb = -12 + 20 + 30;

    /// <summary>The share of the sampled band, and so of the noise, that the pilots occupy.</summary>
    private const double OccupiedShare = 0.75;

    [SkippableFact]
    [Trait("Category", "Slow")]
    public async Task With_a_reference_the_calibration_is_complex_and_the_rates_are_within_5_percent()
    {
        using var script = await StartAsync(uavs: 2);
        var bench = await BenchOfAsync(script, ("gain = \"30 dB\" }", "gain = \"30 dB\", keep_iq = true }"));
        var patterns = RandomPatterns(50, 64);

        await Cli.JsonAsync("doctor", bench);
        await HilAsync("run", bench, "--calibrate", "--patterns", "joint");

        // The coupler's phase is that of the tone itself, so the readings have the paths' own.
        var predicted = await PredictAsync(patterns);
        var truth = Array.ConvertAll(patterns, pattern => Sum(Paths(script)[^1], pattern));
        var error = predicted.Zip(truth, (row, z) => (new Complex(Number(row["re"]), Number(row["im"])) - z).Power());
        Assert.InRange(error.Sum() / truth.Sum(z => z.Power()), 0, 1e-3);
        RequireTrueRates(script, uavs: 2);
        Assert.Equal(["dropped source", "dropped fleet"], script.Log.Skip(1).Distinct());
        RequireRawSamplesOfTheFirstBlock();
    }

    [SkippableFact]
    [Trait("Category", "Slow")]
    public async Task With_one_channel_the_rate_is_within_5_percent_and_every_level_is_in_dBFS()
    {
        using var script = await StartAsync(uavs: 1, "--no-reference");
        var bench = await BenchOfAsync(
            script,
            ("[[uav]]\nantennas = [[-1, 0, 1]]", ""),
            ("[calibration]", "[calibration]\nquick = true")
        );
        var patterns = RandomPatterns(50, 64);

        await HilAsync("run", bench, "--calibrate");

        RequireTrueRates(script, uavs: 1);
        var truth = Array.ConvertAll(patterns, pattern => Sum(Paths(script)[^1], pattern).Magnitude);
        var predicted = (await PredictAsync(patterns)).Select(row => Math.Pow(10, Number(row["power_dbfs"]) / 20));
        Assert.InRange(predicted.Zip(truth, (a, b) => (a - b) * (a - b)).Sum() / truth.Sum(a => a * a), 0, 3e-3);
        foreach (var (format, file) in new[] { ("csv", "a.csv"), ("measurements", "b.csv"), ("calibration", "c.json") })
        {
            var text = await File.ReadAllTextAsync(await ExportAsync(format, file));
            Assert.Contains("dBFS", text, StringComparison.OrdinalIgnoreCase);
            Assert.DoesNotContain("dBm", text, StringComparison.OrdinalIgnoreCase);
        }

        var data = Rows(await File.ReadAllTextAsync(Folder.PathOf("a.csv"))).Last(row => row["phase"] == "data");
        var pattern = new Pattern([.. Enumerable.Range(0, 64).Select(n => (ushort)Number(data[$"e{n}"]))]);
        Assert.Equal(20 * Math.Log10(Sum(Paths(script)[0], pattern).Magnitude), Number(data["power_dbfs"]), 0.2);
    }

    [SkippableFact]
    public async Task Scales_give_dBm_and_a_bench_that_does_not_suit_the_radios_is_refused()
    {
        using var script = await StartAsync(uavs: 2, "--no-reference");
        var patterns = RandomPatterns(1, 64);
        var dbfs = 20 * Math.Log10(Sum(Paths(script)[^1], patterns[0]).Magnitude);
        var file = Folder.PathOf("z.csv");

        await HilAsync("measure", await BenchOfAsync(script), PatternFile(patterns), "--out", file);
        Assert.Equal(dbfs, Number(Rows(await File.ReadAllTextAsync(file))[0]["power_dbfs"]), 0.5);
        var report = await File.ReadAllTextAsync(await ExportAsync("html", "report.html"));
        Has("dBFS", report);
        Assert.DoesNotContain("(dBm)", report, StringComparison.Ordinal);

        // The default -10 dBm is then -6 dBFS, which is 6 dB more than before.
        var scaled = await BenchOfAsync(
            script,
            ("gain = \"30 dB\" }", "gain = \"30 dB\", full_scale = \"-25 dBm\" }"),
            ("level = \"-12 dBFS\" }\nfleet", "full_scale = \"-4 dBm\" }\nfleet"),
            ("-10 dBFS", "-6 dBFS")
        );
        await HilAsync("measure", scaled, PatternFile(patterns), "--out", file);
        Assert.Equal(dbfs + 6 - 25, Number(Rows(await File.ReadAllTextAsync(file))[0]["power_dbm"]), 0.5);

        Has("its flowgraph runs at 1000000 samples a second", await RefusalAsync(script, "\"1 MHz\"", "\"2 MHz\""));
        Has("2.450375 GHz is needed", await RefusalAsync(script, "2.4835 GHz", "2.4503 GHz"));
        Has("above limits.transmit_gain", await RefusalAsync(script, "transmit_gain = \"30", "transmit_gain = \"19"));
    }

    private static Task<BridgeScript> StartAsync(int uavs, params string[] arguments) =>
        BridgeScript.StartFlowgraphAsync(
            4,
            [Repository.PathOf("tests/Hil.Host.Tests/Radios/noisy_loopback.py"), $"{uavs}", "--port", "0", .. arguments]
        );

    /// <summary>
    /// What each antenna delivers through each element, as a fraction of full scale. The last sends the tone.
    /// </summary>
    private static Complex[][] Paths(BridgeScript script)
    {
        var model = JsonElement.Parse(script.Log[0]);
        var gain = Math.Pow(10, (LevelAndGainsDb - model.GetProperty("loss_db").GetDouble()) / 20);
        var paths = model.GetProperty("re").EnumerateArray().Zip(model.GetProperty("im").EnumerateArray(), ComplexList);
        return [.. paths.Select(antenna => Array.ConvertAll(antenna, path => gain * path))];
    }

    private void RequireTrueRates(BridgeScript script, int uavs)
    {
        var noise =
            OccupiedShare * Math.Pow(JsonElement.Parse(script.Log[0]).GetProperty("noise_voltage").GetDouble(), 2);
        var paths = Paths(script)[..uavs];
        var rates = Rates(pattern => Array.ConvertAll(paths, path => Sum(path, pattern).Power() / noise));
        output.WriteLine(string.Join("; ", rates));
        Assert.All(rates, rate => Assert.InRange(rate.Measured / rate.True, 0.95, 1.05));
    }

    /// <summary>The correlation of the two channels of each capture gives its reading's phase again.</summary>
    private void RequireRawSamplesOfTheFirstBlock()
    {
        using var store = RunStore.Open(Store, TimeProvider.System);
        var run = store.Get("latest");
        var chunk = run.Chunks(Phase.Calibration, 0).First();
        var name = Path.Combine(run.Folder, "iq", "calibration-ap0-0-0");
        var annotations = JsonElement.Parse(File.ReadAllText(name + ".sigmf-meta")).GetProperty("annotations");
        var values = MemoryMarshal.Cast<byte, float>(File.ReadAllBytes(name + ".sigmf-data")).ToArray();
        var pairs = values
            .Chunk(4)
            .Select(v => new Complex(v[0] - 0.01, v[1] - 0.02) * new Complex(v[2] - 0.01, 0.02 - v[3]));

        Assert.Equal(
            chunk.Patterns,
            annotations
                .EnumerateArray()
                .Select(entry => new Pattern(entry.GetProperty("hil:levels").Deserialize<ushort[]>()))
        );
        var coupler = Math.Pow(10, (LevelAndGainsDb - 55) / 20);
        Assert.Equal(4 * 1024 * chunk.Readings.Count, values.Length);
        Assert.All(pairs.Chunk(1024).Zip(chunk.Readings), capture =>
            Assert.InRange(
                ((capture.First.Aggregate(Complex.Add) / 1024 / coupler) - capture.Second).Magnitude,
                0,
                2e-3
            )
        );
        Assert.Equal(8 * 2 * 8192, new FileInfo(Path.Combine(run.Folder, "iq", "data-ap0-1-0.sigmf-data")).Length);
    }

    private async Task<Dictionary<string, string>[]> PredictAsync(Pattern[] patterns) =>
        Rows((await Cli.RunAsync("predict", await ExportAsync("calibration", "fit.json"), PatternFile(patterns))).Out);

    private async Task<string> RefusalAsync(BridgeScript script, string text, string replacement)
    {
        var result = await Cli.RunAsync("run", await BenchOfAsync(script, (text, replacement)), "--store", Store);
        Assert.Equal(2, result.ExitCode);
        return result.Error;
    }

    private async Task<string> BenchOfAsync(BridgeScript script, params (string Text, string Replacement)[] changes)
    {
        var path = Folder.PathOf("bench.toml");
        File.Delete(path);
        await Cli.JsonAsync("init", "radio", "--out", path);
        Assert.Equal(
            await File.ReadAllTextAsync(Repository.PathOf("examples/radios/radio_loopback.py")),
            await File.ReadAllTextAsync(Folder.PathOf("radio_loopback.py"))
        );

        string[] kinds = ["controller", "receiver", "source", "fleet"];
        var bench = new StringBuilder((await File.ReadAllTextAsync(path)).ReplaceLineEndings("\n"));
        foreach (var (text, replacement) in changes)
        {
            Has(text, bench.ToString());
            bench.Replace(text, replacement);
        }

        foreach (var (index, kind) in kinds.Index())
        {
            bench.Replace($"BRIDGE::{5031 + index}\"", script.ResourceOf(kind) + '"');
        }

        return Folder.Write("bench.toml", bench.ToString());
    }
}
