using Hil.Calibration.Fitting;
using Hil.Calibration.Measurements;
using Hil.Calibration.Results;
using Hil.Core.Input;
using Hil.Core.Randomness;
using Hil.Core.Responses;
using Hil.Core.Surfaces;
using Hil.Host.CommandLine;
using UnitsNet;
using static System.FormattableString;

namespace Hil.Host.Tests.Steering;

public sealed class SteerCommandTests : IDisposable
{
    private const string Toml = "[surface]\ncolumns = 6\nrows = 4\nlevels = 8\nguided_wavenumber = 360\n";

    // The real guided wave is a tenth slower than drawn, and no level above 5 is measured.
    private static readonly Surface Drawing = SurfaceReader.Read(TomlDocument.Parse(Toml, "drawing"));
    private static readonly Surface Built = SurfaceReader.Read(TomlDocument.Parse(Toml.Replace("360", "400"), "built"));

    private readonly TemporaryFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public async Task The_pattern_file_gives_the_stated_beam_and_null_on_the_real_surface()
    {
        var result = await Cli.RunAsync(
            "steer",
            Calibrate(),
            "--theta",
            "-30.5",
            "--phi",
            "-10",
            "--null",
            "-5,170",
            "--null",
            "50,0"
        );

        var lines = result.Out.ReplaceLineEndings("\n").TrimEnd().Split('\n');
        Assert.Equal(2, lines.Length);
        Assert.Equal(Enumerable.Range(0, 24).Select(n => $"e{n}"), lines[0].Split(','));
        var pattern = new Pattern([.. lines[1].Split(',').Select(ushort.Parse)]);
        var beamDb = TrueDb(pattern, -30.5, -10);
        Assert.Equal(5, pattern.Levels.ToArray().Max());
        Assert.InRange(TrueDb(pattern, -5, 170) - beamDb, -400, -39);
        Assert.InRange(TrueDb(pattern, 50, 0) - beamDb, -400, -39);
        Assert.StartsWith(
            Invariant($"Beam at theta -30.5, phi -10: {beamDb:0.0} dB predicted, against "),
            result.Error
        );
    }

    [Fact]
    public async Task A_codebook_names_its_rows_and_hil_predict_reads_it()
    {
        var calibration = Calibrate();
        var file = _folder.PathOf("codebook.csv");

        var result = await Cli.JsonAsync(
            "steer",
            calibration,
            "--codebook",
            "-0.3:0:0.1,0:90:90",
            "--highest-level",
            "3",
            "--out",
            file
        );
        var predicted = await Cli.JsonAsync("predict", calibration, file);

        var rows = result.GetProperty("patterns").EnumerateArray().ToArray();
        Assert.Equal(
            ["theta_deg,phi_deg", "-0.3,0", "-0.2,0", "-0.1,0", "0,0", "-0.3,90", "-0.2,90", "-0.1,90", "0,90"],
            File.ReadLines(file).Select(line => string.Join(',', line.Split(',')[..2]))
        );
        Assert.Equal(
            3,
            rows.SelectMany(row => row.GetProperty("levels").EnumerateArray()).Max(level => level.GetInt32())
        );
        Assert.Equal(
            predicted
                .GetProperty("predictions")
                .EnumerateArray()
                .Select(row => Math.Round(row.GetProperty("power_dbm").GetDouble(), 6)),
            rows.Select(row => Math.Round(row.GetProperty("beams")[0].GetProperty("level_db").GetDouble(), 6))
        );
    }

    [Fact]
    public async Task One_of_several_frequencies_must_be_chosen()
    {
        var calibration = Calibrate(12.5);

        var refused = await Cli.RunAsync("steer", calibration, "--theta", "20");
        var chosen = await Cli.JsonAsync("steer", calibration, "--theta", "20", "--frequency", "12.5GHz");

        Assert.Contains("12.5 GHz; choose one with --frequency", refused.Error);
        Assert.Equal(12.5e9, chosen.GetProperty("frequency_hz").GetDouble(), 1);
    }

    [Theory]
    [InlineData(Toml, "There is no calibration")]
    [InlineData(Toml + "[limits]\nbias = \"3 V\"\n", "limits the bias")]
    public async Task A_surface_or_bench_file_gives_the_drawing_with_a_warning(string toml, string warning)
    {
        File.WriteAllText(_folder.PathOf("bench.toml"), toml);

        var result = await Cli.RunAsync(
            "steer",
            _folder.PathOf("bench.toml"),
            "--beam",
            "-30,0",
            "--beam",
            "30,90",
            "--sidelobes",
            "-3"
        );

        Assert.Equal(0, result.ExitCode);
        Assert.Matches("(?m)^warning: .*" + warning, result.Error);
        Assert.Contains("Beam at theta 30, phi 90", result.Error);
        Assert.StartsWith("e0,e1,", result.Out);
    }

    [Theory]
    [InlineData("", "give --theta")]
    [InlineData("--phi 10 --beam 1,2", "give --theta")]
    [InlineData("--theta 91", "from -90 to 90")]
    [InlineData("--theta 10 --null 20", "such as -20,0")]
    [InlineData("--theta 10 --null 20,5,0", "such as -20,0")]
    [InlineData("--theta 10 --null NaN,0", "such as -20,0")]
    [InlineData("--theta 10 --null 10,0", "both at theta 10")]
    [InlineData("--theta 10 --sidelobes 15", "from -100 to -1")]
    [InlineData("--theta 10 --highest-level 8", "from 1 to 7")]
    [InlineData("--theta 10 --ap 999", "has APs 0 to")]
    [InlineData("--theta 10 --out SAME", "a file of its own")]
    [InlineData("--theta 10 --codebook 0:10:5", "give one of them")]
    [InlineData("--phi 10 --codebook 0:10:5,0:10:5", "give one of them")]
    [InlineData("--codebook 0:10:0", "FROM:TO:STEP")]
    [InlineData("--codebook 10:0:5", "FROM:TO:STEP")]
    [InlineData("--codebook 0:100:50", "is 100; it must be from -90 to 90")]
    [InlineData("--codebook 0:60:1e-300", "at most 20000")]
    [InlineData("--codebook 0:60:0.1,0:180:1", "at most 20000")]
    public async Task Bad_options_are_refused_with_what_is_allowed(string options, string expected)
    {
        var path = _folder.PathOf("surface.toml");
        File.WriteAllText(path, Toml);
        var words = options
            .Split(' ', StringSplitOptions.RemoveEmptyEntries)
            .Select(word => word == "SAME" ? path : word);

        var result = await Cli.RunAsync(["steer", path, .. words]);

        Assert.Equal(ExitCode.BadInput, result.ExitCode);
        Assert.Contains(expected, result.Error);
        Assert.Empty(result.Out);
    }

    private static double TrueDb(Pattern pattern, double theta, double phi) =>
        20 * Math.Log10(SurfaceResponse.Nominal(Built).Predict(pattern, Direction.FromDegrees(theta, phi)).Magnitude);

    private string Calibrate(params double[] furtherGigahertz)
    {
        var random = new Random(1);
        var readings =
            from frequency in furtherGigahertz
                .Select(gigahertz => Frequency.FromGigahertz(gigahertz))
                .Append(Drawing.Frequency)
            let truth = SurfaceResponse.Nominal(Built.AtFrequency(frequency))
            from i in Enumerable.Range(0, 240)
            let pattern = new Pattern([.. Enumerable.Range(0, 24).Select(_ => (ushort)random.Next(6))])
            let direction = Direction.FromDegrees(5 * (i / 20), 137 * (i / 20) % 360)
            select new Reading(pattern, direction, truth.Predict(pattern, direction) + random.NextComplexGaussian(1e-9))
            {
                Frequency = frequency,
            };
        var path = _folder.PathOf("cal.json");
        CalibrationFile.Write(
            path,
            Calibrator.Fit(new MeasurementSet([.. readings], true), Drawing, new FitSettings { Quick = true })
        );
        return path;
    }
}
