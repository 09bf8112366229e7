using System.Numerics;
using System.Text.Json;
using Hil.Bench.Procedures.Reports;
using Hil.Bench.Store;
using Hil.Core.Input;
using Hil.Core.Kernels;
using Hil.Core.Surfaces;
using Hil.SimulatedDevices.Physics;
using Xunit.Abstractions;
using static System.FormattableString;

namespace Hil.Bench.Tests.Procedures;

public class FrequencyTests(ITestOutputHelper output)
{
    private const string Echo = Lab.Faulty + "range_delay = '10 ns'\nrange_echo = 0.316\nrange_echo_delay = '6 ns'";

    [Theory]
    [Trait("Category", "Slow")]
    [InlineData("keysight-pna", 20)]
    [InlineData("rs-znb", 20)]
    [InlineData("librevna", 20)]
    [InlineData("copper-mountain", 100)]
    public async Task A_sweep_finds_the_resonance_and_its_band(string receiver, int stepMegahertz)
    {
        await using var bench = await TestBench.StartAsync(
            Lab.Toml("phase_error_deg = 25\nresonance = '11.6 GHz'", "columns = 4\nrows = 3\nlevels = 2", receiver)
        );

        var run = await bench.RunAsync(Lab.Asking("sweep", Invariant($"frequency=10.6GHz:12.6GHz:{stepMegahertz}MHz")));

        // A Lorentzian of Q = 15 is f / Q wide at half power. One element of twelve adds 1 / 12 of the power behind 50
        // dB.
        var values = Lab.ValuesOf(run);
        Assert.Equal(11.6e9, values.Number("best_hz"), 21e6);
        Assert.Equal(11.6e9 / 15, values.Number("band_stop_hz") - values.Number("band_start_hz"), 15e6);
        Assert.Equal(
            -50 - (10 * Math.Log10(12)),
            values.GetProperty("difference_db").Deserialize<double[]>().Max(),
            0.1
        );
        Assert.Empty(Lab.ReportOf(run).Warnings);
        Assert.InRange(
            Lab.ErrorDb(
                Lab.Rows(await bench.RunAsync(Lab.Asking("measure", "", bench.RandomPatterns(9))))
                    .Select(row => (row.Value, bench.Truth(row.Pattern, row.Direction)))
            ),
            -200,
            -40
        );
    }

    [Fact]
    public async Task Each_level_of_a_varactor_differs_from_level_0_as_their_resonances_say()
    {
        await using var bench = await TestBench.StartAsync(
            Lab.Toml("varactor = 'SMV1405'\nresonance = '12 GHz'", "columns = 4\nrows = 3\nlevels = 5")
        );

        var report = Lab.ReportOf(await bench.RunAsync(Lab.Asking("sweep", "frequency=10.5GHz:13GHz:10MHz")));

        var diode = Varactor.Parts["SMV1405"];
        Complex Response(int level, double gigahertz)
        {
            var resonance = 12 * Math.Sqrt((diode.Picofarads(10) + 2) / (diode.Picofarads(2.5 * level) + 2));
            return 1 / new Complex(1, 15 * ((gigahertz / resonance) - (resonance / gigahertz)));
        }

        var curves = ((LinePlot)report.Figures[0]).Curves;
        Assert.Equal(4, curves.Count);
        Assert.All(curves.Index(), level =>
            Assert.All(level.Item.X.Zip(level.Item.Y), point =>
                Assert.Equal(
                    -50
                        + (
                            10
                            * Math.Log10(
                                (Response(level.Index + 1, point.First) - Response(0, point.First)).Power() / 12
                            )
                        ),
                    point.Second,
                    0.3
                )
            )
        );
    }

    [Theory]
    [Trait("Category", "Slow")]
    [InlineData("rs-nrp", "resonance = '12 GHz'", "Without phases")]
    [InlineData("keysight-pna", "resonance = '14 GHz'", "sweep further")]
    [InlineData("keysight-pna", "dead_elements = 12\nreceiver_noise = '-70 dBm'", "no band was found")]
    public async Task A_doubtful_band_is_said_to_be(string receiver, string simulation, string warning)
    {
        await using var bench = await TestBench.StartAsync(
            Lab.Toml(simulation, "columns = 4\nrows = 3\nlevels = 2", receiver)
        );

        var run = await bench.RunAsync(Lab.Asking("sweep", "frequency=11GHz:13GHz:200MHz"));

        Assert.Contains(Lab.ReportOf(run).Warnings, text => text.Contains(warning, StringComparison.Ordinal));
    }

    [Fact]
    public async Task A_leaky_wave_beam_squints_as_its_period_says()
    {
        await using var bench = await TestBench.StartAsync(
            Lab.Toml("", "columns = 64\nrows = 1\nlevels = 256\nfeed = ['-0.2 m', '0 m']\nguided_wavenumber = 377")
        );
        var hologram = Pattern.Quantise(bench.Bench.Stations[0].Surface.Hologram(Direction.FromDegrees(20, 0)), 256);

        var run = await bench.RunAsync(
            Lab.Asking("measure", "theta=0:45:1 frequency=11.5GHz:12.5GHz:250MHz", [hologram])
        );

        // The hologram's period is fixed, so sin(theta) = n - (n - sin(20 deg)) f0 / f, with n the guided index.
        var index = 377 / bench.Bench.Stations[0].Surface.Wavenumber;
        var squint = Lab.ValuesOf(run).GetProperty("squints")[0];
        Assert.All(
            squint
                .GetProperty("frequency_hz")
                .Deserialize<double[]>()
                .Zip(squint.GetProperty("peak_deg").Deserialize<double[]>()),
            point =>
                Assert.Equal(
                    double.RadiansToDegrees(
                        Math.Asin(index - ((index - Math.Sin(double.DegreesToRadians(20))) * 12e9 / point.First))
                    ),
                    point.Second,
                    0.4
                )
        );
    }

    [Fact]
    [Trait("Category", "Slow")]
    public async Task A_gate_takes_a_walls_echo_out_of_a_live_calibration_and_its_check()
    {
        await using var bench = await TestBench.StartAsync(
            Lab.Toml(
                Echo,
                "columns = 4\nrows = 4\nlevels = 2",
                more: "[measurement]\ngate_points = 65\n[calibration]\nquick = true\nrepeats = 1"
            )
        );
        double FarFieldErrorDb(StoredRun run)
        {
            var fit = run.Calibration(0).Fits[0];
            var directions = Enumerable.Range(0, 20).Select(i => Direction.FromDegrees(3 * i, 77 * i));
            return Lab.ErrorDb(
                directions.SelectMany(direction =>
                    bench
                        .RandomPatterns(20)
                        .Select(pattern => (fit.Predict(pattern, direction), bench.Truth(pattern, direction)))
                )
            );
        }

        var plain = await bench.CalibrateAsync();
        var gated = await bench.RunAsync(settings => settings with { Kind = RunKind.Calibration, Gate = "4ns" });
        var check = await bench.RunAsync(settings => settings with { Kind = RunKind.Check });

        output.WriteLine(
            Invariant($"Far field: {FarFieldErrorDb(plain):F1} dB plain, {FarFieldErrorDb(gated):F1} dB gated.")
        );
        Assert.InRange(FarFieldErrorDb(plain), -25, -5);
        Assert.InRange(FarFieldErrorDb(plain) - FarFieldErrorDb(gated), 15, 80);
        Assert.Equal("4ns", gated.Calibration(0).Conditions["gate"]);
        Assert.NotEmpty(check.Chunks(Phase.GateSweep, 0));
    }

    [Theory]
    [InlineData("rs-nrp", "", "needs a network analyser")]
    [InlineData("keysight-pna", "[limits]\nfrequency = ['11.5 GHz', '13 GHz']", "11 GHz is needed")]
    public async Task A_gate_that_cannot_be_swept_is_refused(string receiver, string more, string message)
    {
        await using var bench = await TestBench.StartAsync(Lab.Toml(receiver: receiver, more: more));

        var refusal = await Assert.ThrowsAsync<InputException>(() =>
            bench.RunAsync(settings => settings with { Kind = RunKind.Calibration, Gate = "4ns" })
        );

        Assert.Contains(message, refusal.Message, StringComparison.Ordinal);
    }
}
