using System.Numerics;
using System.Text.Json;
using Hil.Bench.Store;
using Hil.Core.Kernels;

namespace Hil.Host.Tests.Bridges;

/// <summary>Whole commands on the bench of python_bench.py, named by nothing but the lines that it prints.</summary>
public sealed class PythonBenchTests : BridgedBenchTest
{
    private const double Wavenumber = 2 * Math.PI * 12e9 / 299_792_458;
    private const double RangeLoss = 1e-3;

    private const string Scenario = """
        [radio]
        frequency = "12 GHz"
        noise_power = 1e-10
        [surface]
        columns = 4
        rows = 3
        pitch = "5 mm"
        levels = 2
        [calibration]
        directions = [[0, 0], [30, 0], [30, 90]]
        quick = true
        [association]
        serving_aps = 1
        [flight]
        intervals = 1
        velocity = [0, 0, 0]
        [[ap]]
        position = [0, 0, 3]
        [[uav]]
        antennas = [[1.5, 0, 1]]
        [[uav]]
        antennas = [[-1, 0, 1]]
        """;

    [SkippableFact]
    public async Task A_calibration_and_a_run_complete_through_all_five_kinds()
    {
        using var script = await StartAsync(5, "power");
        var bench = BenchOf(script);
        var patterns = RandomPatterns(40, 12);

        await Cli.JsonAsync("doctor", bench);
        await HilAsync("calibrate", bench);
        var calibration = await ExportAsync("calibration", "fit.json");
        var predicted = await Cli.RunAsync(
            "predict",
            calibration,
            PatternFile(patterns),
            "--theta",
            "30",
            "--phi",
            "90"
        );
        var run = await HilAsync("run", bench, "--calibration", "latest");

        // The source sends -10 dBm, and a reading is in root milliwatts.
        var paths = Paths(script, 0, 0.5, RangeLoss * Math.Sqrt(0.1));
        Assert.All(Rows(predicted.Out).Zip(patterns), pair =>
            Assert.Equal(Sum(paths, pair.Second).Magnitude, Math.Pow(10, Number(pair.First["power_dbm"]) / 20), 3e-6)
        );
        Has("run, completed", run.Out);
        using var store = RunStore.Open(Store, TimeProvider.System);
        var data = store.Get("latest").Chunks(Phase.Data, 0).First();
        Assert.Equal(Sum(Paths(script, 0.6, 0, 1e-4), data.Patterns[0]).Magnitude, data.Readings[0].Magnitude, 1e-7);
    }

    [SkippableFact]
    [Trait("Category", "Slow")]
    public async Task An_analyser_gives_the_rates_of_the_model()
    {
        using var script = await StartAsync(4, "analyser");
        Complex[][] paths = [Paths(script, 0.6, 0, 1e-4), Paths(script, -1 / Math.Sqrt(5), 0, 1e-4)];

        await HilAsync("run", BenchOf(script), "--no-calibration");

        // Each UAV sends 0.1 W, and each element that is on passes a twelfth of its noise to the feed.
        var rates = Rates(pattern =>
            Array.ConvertAll(paths, path =>
                0.1 * Sum(path, pattern).Power() / (1e-10 * pattern.Levels.Count((ushort)1) / 12)
            )
        );
        Assert.All(rates, rate => Assert.InRange(rate.Measured / rate.True, 0.99, 1.01));
    }

    [SkippableFact]
    [Trait("Category", "Slow")]
    public async Task Through_drops_and_restarts_of_every_bridge_each_reading_is_of_its_own_pattern()
    {
        using var script = await StartAsync(5, "power", "1");
        var patterns = RandomPatterns(2400, 12);
        var file = Folder.PathOf("measured.csv");

        await HilAsync("measure", BenchOf(script), PatternFile(patterns), "--theta", "30", "--out", file);

        var rows = Rows(await File.ReadAllTextAsync(file));
        var paths = Paths(script, 0.5, 0, RangeLoss * Math.Sqrt(0.1));
        Assert.Equal(patterns.Length, rows.Length);
        Assert.All(rows.Zip(patterns), pair =>
            Assert.Equal(Sum(paths, pair.Second).Magnitude, Math.Pow(10, Number(pair.First["power_dbm"]) / 20), 3e-8)
        );

        // Each of the five has been both dropped and restarted.
        string[] kinds = ["controller", "receiver", "source", "switch", "turntable"];
        Assert.All(kinds, kind => Assert.Contains($"drop {kind}", script.Log));
        Assert.All(kinds, kind => Assert.Contains($"restart {kind}", script.Log));
    }

    private static Task<BridgeScript> StartAsync(int devices, params string[] arguments) =>
        BridgeScript.StartAsync(
            devices,
            [Repository.PathOf("tests/Hil.Host.Tests/Bridges/python_bench.py"), .. arguments]
        );

    /// <summary>From a source with these direction cosines through each element.</summary>
    private static Complex[] Paths(BridgeScript script, double u, double v, double loss)
    {
        var model = JsonElement.Parse(script.Log[0]);
        double Phase(int n) => Wavenumber * 0.005 * ((((n % 4) - 1.5) * u) + (((n / 4) - 1) * v));
        var feeder = ComplexList(model.GetProperty("re"), model.GetProperty("im"));
        return [.. feeder.Select((g, n) => g * Complex.FromPolarCoordinates(loss, Phase(n)))];
    }

    private string BenchOf(BridgeScript script) => Folder.Write("bench.toml", $"[devices]\n{script.Devices}{Scenario}");
}
