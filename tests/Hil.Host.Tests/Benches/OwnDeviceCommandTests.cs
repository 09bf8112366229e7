using System.Globalization;

namespace Hil.Host.Tests.Benches;

public class OwnDeviceCommandTests : SmallBenchTest
{
    private const string Profiled = "controller = { resource = 'simulated', profile = 'board.toml' }";
    private const string Profile = "frame = '\\x02{levels}\\n'\nencoding = 'hex'\nacknowledgement = 'OK'\n";

    [Fact]
    public async Task A_dry_run_prints_the_bytes_and_contacts_nothing()
    {
        var profile = Folder.Write("board.toml", Profile + "rows = 3\ncolumns = 4\nlevels = 2");
        var grid = Folder.Write("grid.csv", Grid);
        var bench = Bench(more: Profiled + "\npin_map = 'reversed'");

        var alone = await Cli.RunAsync("apply", "ASRL/no/such/port::INSTR", grid, "--profile", profile, "--dry-run");
        var mapped = await Cli.JsonAsync("apply", bench, grid, "--dry-run");

        Assert.Equal(
            "Nothing was sent. The frame has 6 bytes:\n\\x0296C0\\n\n"
                + "     0  02 39 36 43 30 0A\nThe board must answer: OK\n",
            alone.Out.ReplaceLineEndings("\n")
        );
        Assert.Equal(@"\x023690\n", mapped.GetProperty("text").GetString());
    }

    [Theory]
    [Trait("Category", "Slow")]
    [InlineData(Profile)]
    [InlineData(
        "frame = '{levels}{checksum}'\nencoding = 'bytes'\nchecksum "
            + "= 'crc8'\nacknowledgement = '{levels}'\ngreeting = 'hi'"
    )]
    [InlineData(
        "frame = '[{levels}]'\nencoding = 'digits'\nseparator = ','\ncodes = [255, "
            + "7]\nacknowledgement = ''\nread_back = '?'\nread_back_reply = '{levels};'"
    )]
    public async Task The_simulator_plays_a_profile_and_its_calibration_is_used_again(string profile)
    {
        Folder.Write("board.toml", profile);
        var bench = Bench(more: Profiled + "\nswitch = 'simulated'\nturntable = 'none'");

        var doctor = await Cli.RunAsync("doctor", bench);
        var calibrate = await Cli.RunAsync("calibrate", bench, "--store", Folder.PathOf("store"));
        var check = await Cli.RunAsync(
            "calibrate",
            bench,
            "--check",
            "--calibration",
            "latest",
            "--store",
            Folder.PathOf("store")
        );

        Assert.Equal((0, 0, 0), (doctor.ExitCode, calibrate.ExitCode, check.ExitCode));
        Assert.Contains("stays on if hil is killed", doctor.Out, StringComparison.Ordinal);
        Assert.Single(calibrate.Error.Split('\n'), line =>
            line.StartsWith("warning: ap0.controller", StringComparison.Ordinal)
        );
    }

    [Fact]
    public async Task A_bad_profile_is_one_line_with_its_file_and_place()
    {
        Folder.Write("board.toml", Profile.Replace("hex", "hexa", StringComparison.Ordinal));

        var result = await Cli.RunAsync("doctor", Bench(more: Profiled));

        Assert.Equal(2, result.ExitCode);
        Assert.Equal(
            "error: board.toml, line 2: encoding is \"hexa\"; it must be one of digits, bits, hex, bytes.",
            result.Error.Trim()
        );
    }

    [Fact]
    public async Task A_driver_from_a_plugin_is_checked_and_measures_with_its_settings()
    {
        var plugin = typeof(Hil.Plugin.PowerMeterDriver).Assembly.Location;
        var patterns = Patterns(5);
        async Task<double[]> MeasureAsync(string bench, string name)
        {
            await InStoreAsync("measure", bench, patterns, "--out", Folder.PathOf(name), "--plugin", plugin);
            var lines = File.ReadAllLines(Folder.PathOf(name))
                .Where(line => line[0] != '#')
                .Select(line => line.Split(','))
                .ToArray();
            return
            [
                .. lines[1..]
                    .Select(cells => double.Parse(cells[lines[0].IndexOf("power_dbm")], CultureInfo.InvariantCulture)),
            ];
        }

        var builtIn = Bench("rs-nrp");
        var own = Folder.Write(
            "own.toml",
            File.ReadAllText(builtIn)
                .Replace(
                    "'simulated:rs-nrp'",
                    "{ resource = 'simulated:rs-nrp', driver = 'power-meter', settings = { offset_db = 20 } }",
                    StringComparison.Ordinal
                )
        );

        Assert.All((await MeasureAsync(builtIn, "a.csv")).Zip(await MeasureAsync(own, "b.csv")), pair =>
            Assert.Equal(pair.First + 20, pair.Second, 1.0)
        );
        Assert.Contains(
            "Example,Power meter",
            (await Cli.RunAsync("doctor", own, "--plugin", plugin)).Out,
            StringComparison.Ordinal
        );
        Assert.Contains("needs --plugin", (await Cli.RunAsync("doctor", own)).Error, StringComparison.Ordinal);
    }
}
