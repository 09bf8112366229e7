using System.Globalization;
using Hil.Bench.Export;
using Hil.Bench.Store;
using Hil.Bench.Tests.Procedures;
using Hil.Core.Channels;
using Hil.Core.Kernels;
using Hil.Core.Surfaces;

namespace Hil.Bench.Tests.Export;

public class ArrayExportTests
{
    [Theory]
    [InlineData("keysight-pna")]
    [InlineData("keysight-x")]
    [InlineData("rs-nrp")]
    public async Task Power_dbm_is_the_power_at_the_receiver_whatever_measured_it(string receiver)
    {
        await using var bench = await TestBench.StartAsync(
            Lab.Toml(receiver: receiver, more: "[measurement]\nsource_power = '-7 dBm'")
        );
        var pattern = bench.RandomPatterns(1)[0];

        var row = Rows(bench, await bench.RunAsync(Lab.Asking("measure", "", [pattern]))).First();

        Assert.Equal(
            -7 + (20 * Math.Log10(bench.Truth(pattern, Direction.Broadside).Magnitude)),
            Number(row["power_dbm"]),
            0.1
        );
    }

    [Fact]
    public async Task Power_dbm_of_a_stream_in_an_IQ_capture_is_in_dBm_too()
    {
        await using var bench = await TestBench.StartAsync(TestBench.OneAp + TestBench.Pin);
        var run = await bench.RunAsync();

        var row = Rows(bench, run).First(row => row["phase"] == "data");

        var truth = bench.Simulator.Stations[0].Surface.Truth;
        var waves = bench.Simulator.Truth.ChannelAt(0).At(run.Intervals().First().DataTimes[0]);
        var output = waves.Outputs(truth.Weights(run.Chunks(Phase.Data, 0).First().Patterns[0]), truth.Leakage)[0];
        Assert.Equal(
            10 * Math.Log10(output.Power() * new StreamLayout(bench.Bench.Scenario.Uavs).Watts[0] / 1e-3),
            Number(row["power_dbm"]),
            0.5
        );
    }

    [SkippableFact]
    public async Task Octave_and_NumPy_read_every_reading_back_exactly()
    {
        const string Name = "é <b> 'x' \"y\" 天线";
        const string Octave = """
            r = load('run.mat'); c = r.calibration;
            printf('%s\n', r.info.name);
            printf('%.17g ', size(r.probe.z), size(c.levels), real(c.z), imag(c.z));
            printf('%.17g ', c.levels(:, 3), c.theta_deg, r.intervals.measured_rates');
            """;
        const string NumPy = """
            import numpy as np, sys
            sys.stdout.reconfigure(encoding='utf-8')
            r = np.load('run.npz'); z = r['calibration/z']; levels = r['calibration/levels']
            print(r['info/name'])
            print(*r['probe/z'].shape, *levels.shape, *z.real, *z.imag, *levels[:, 2],
                  *r['calibration/theta_deg'], *r['intervals/measured_rates'].ravel())
            """;
        var octave = OutsideTool.Find("octave-cli");
        var python = await OutsideTool.PythonWithAsync("numpy");
        await using var bench = await TestBench.StartAsync(
            $"{TestBench.OneAp}[surface]\ncolumns = 3\nrows = 3\nlevels "
                + "= 4096\n[calibration]\nquick = true\ndirections = [0, 20]"
        );
        var run = await bench.RunAsync(settings => settings with { Name = Name, Calibrate = true, Intervals = 3 });

        MatExport.Write(run, bench.Folder.PathOf("run.mat"), default);
        NpzExport.Write(run, bench.Folder.PathOf("run.npz"), default);

        var rows = run.Chunks(Phase.Calibration, 0)
            .SelectMany(chunk => chunk.Readings.Select((z, i) => (z, Level: chunk.Patterns[i][2], chunk.Direction)))
            .ToArray();
        double[] expected =
        [
            run.Chunks(Phase.Probe, 0).Count(),
            2,
            rows.Length,
            9,
            .. rows.Select(row => row.z.Real),
            .. rows.Select(row => row.z.Imaginary),
            .. rows.Select(row => row.Level),
            .. rows.Select(row => row.Direction.Value.Theta.Degrees),
            .. run.Intervals().SelectMany(interval => interval.MeasuredRates),
        ];
        foreach (
            var result in new[]
            {
                await OutsideTool.RunAsync(octave, ["--eval", Octave], bench.Folder.Path),
                await OutsideTool.RunAsync(python, ["-c", NumPy], bench.Folder.Path),
            }
        )
        {
            Assert.True(result.ExitCode == 0, result.Error);
            var lines = result.Out.Split('\n');
            Assert.Equal(Name, lines[0]);
            Assert.Equal(expected, lines[1].Split(' ', StringSplitOptions.RemoveEmptyEntries).Select(Number));
        }
    }

    private static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);

    private static IEnumerable<Dictionary<string, string>> Rows(TestBench bench, StoredRun run)
    {
        CsvExport.WriteReadings(run, bench.Folder.PathOf("run.csv"), default);
        var lines = File.ReadAllLines(bench.Folder.PathOf("run.csv")).Select(line => line.Split(',')).ToArray();
        return lines.Skip(1).Select(cells => lines[0].Zip(cells).ToDictionary());
    }
}
