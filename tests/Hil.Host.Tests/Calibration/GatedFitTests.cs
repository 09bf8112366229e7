using Hil.Calibration.Results;
using Hil.Core.Surfaces;
using Xunit.Abstractions;
using static System.FormattableString;

namespace Hil.Host.Tests.Calibration;

public sealed class GatedFitTests(ITestOutputHelper output) : IDisposable
{
    private readonly TemporaryFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public async Task With_a_walls_echo_at_minus_10_dB_the_gate_improves_the_far_field_by_15_dB()
    {
        var surface = new SweptSurface(_folder) { Echo = Math.Pow(10, -10 / 20.0) };
        var fit = surface.Write();

        await Cli.JsonAsync(fit);
        var plain = CalibrationFile.Read(surface.Calibration);
        await Cli.JsonAsync([.. fit, "--gate", "4ns"]);
        var gated = CalibrationFile.Read(surface.Calibration);

        var plainDb = FarFieldErrorDb(surface, plain);
        var gatedDb = FarFieldErrorDb(surface, gated);
        output.WriteLine(
            Invariant($"The far field's error is {plainDb:0.0} dB without the gate and {gatedDb:0.0} dB with it.")
        );
        Assert.InRange(gatedDb, -80, Math.Min(-35, plainDb - 15));
        Assert.Equal("4ns", gated.Conditions["gate"]);
        Assert.Matches(@"^14\.[12]\d* ns$", gated.Conditions["gate_centre"]);
        Assert.Empty(gated.Warnings);
        Assert.DoesNotContain("gate", plain.Conditions);
    }

    [Fact]
    public async Task Doubts_about_the_gate_are_saved_with_the_calibration()
    {
        var surface = new SweptSurface(_folder) { Echo = 0.3 };

        var result = await Cli.RunAsync([
            .. surface.Write(),
            "--quick",
            "--gate",
            "16ns:20ns",
            "--frequency",
            "11.1GHz",
        ]);

        var warnings = string.Join('\n', CalibrationFile.Read(surface.Calibration).Warnings);
        Assert.Contains("warning: The first path arrives at 14.", result.Error, StringComparison.Ordinal);
        Assert.Contains("The first path arrives at 14.", warnings, StringComparison.Ordinal);
        Assert.Contains("trust its values from 11.3 GHz to 12.7 GHz", warnings, StringComparison.Ordinal);
    }

    [Fact]
    public async Task What_cannot_be_gated_is_refused_and_costs_no_file()
    {
        static async Task Refuses(string cause, params string[] arguments)
        {
            var result = await Cli.RunAsync(arguments);
            Assert.Equal(2, result.ExitCode);
            Assert.Contains(cause, result.Error, StringComparison.Ordinal);
        }

        var surface = new SweptSurface(_folder);
        var fit = surface.Write();
        var elements = Enumerable.Range(0, 16).ToArray();
        var readings = _folder.Write(
            "readings.csv",
            $"re,im,e{string.Join(",e", elements)}\n1,0{string.Concat(elements.Select(_ => ",0"))}\n"
        );

        await Refuses("single readings and no sweeps", ["fit", readings, .. fit[2..], "--gate", "4ns"]);
        await Refuses("is not a time gate", [.. fit, "--gate", "4"]);
        await Refuses("at least 1 ns", [.. fit, "--gate", "0.2ns"]);
        _folder.Write("p7.s2p", "# GHz S RI R 50\n12 0 0 1 0 0 0 0 0\n");
        await Refuses("p7.s2p: its 1 points are not the first file's 81", [.. fit, "--gate", "4ns"]);
        _folder.Write("p0.s2p", "# GHz S RI R 50\n12 0 0 1 0 0 0 0 0\n");
        await Refuses("p0.s2p: A time gate needs a sweep of at least 11 points", [.. fit, "--gate", "4ns"]);
        Assert.False(File.Exists(surface.Calibration));
    }

    // On new patterns at new directions.
    private static double FarFieldErrorDb(SweptSurface surface, SurfaceCalibration calibration)
    {
        var error = 0.0;
        var power = 0.0;
        for (var trial = 0; trial < 400; trial++)
        {
            var levels = surface.RandomLevels();
            var (theta, phi) = surface.RandomDirection();
            var truth = surface.FarField(levels, 12e9, theta, phi);
            var pattern = new Pattern(Array.ConvertAll(levels, level => (ushort)level));
            error += Math.Pow(
                (calibration.Fits[0].Predict(pattern, Direction.FromDegrees(theta, phi)) - truth).Magnitude,
                2
            );
            power += Math.Pow(truth.Magnitude, 2);
        }

        return 10 * Math.Log10(error / power);
    }
}
