using Hil.Bench.Files;
using Hil.Host.Benches;
using Hil.SimulatedDevices.Benches;
using Hil.SimulatedDevices.Receivers;
using Hil.SimulatedDevices.Serving;
using Hil.SimulatedDevices.Turntables;

namespace Hil.Host.Tests.Devices;

public sealed class TableCommandTests : IDisposable
{
    private const string StateVariable = "HIL_STATE_DIR";

    private readonly TemporaryFolder _folder = new();
    private readonly string _usualState = Environment.GetEnvironmentVariable(StateVariable);
    private SimulatedBench _lab;
    private DeviceServer _server;

    // No other test here has a turntable that is taken for a real one.
    public TableCommandTests() => Environment.SetEnvironmentVariable(StateVariable, _folder.PathOf("state"));

    public void Dispose()
    {
        Environment.SetEnvironmentVariable(StateVariable, _usualState);
        _server?.Dispose();
        _lab?.Dispose();
        _folder.Dispose();
    }

    [Fact]
    public async Task A_declared_position_outlives_a_restart_on_opening()
    {
        var bench = Serve(new TableBuild { RestartsOnOpening = true });
        Assert.Contains(
            "assumed to stand at 0, 0",
            (await Cli.RunAsync("table", bench)).Error,
            StringComparison.Ordinal
        );

        Assert.Equal(0, (await Cli.RunAsync("table", bench, "--at", "-20.5,10")).ExitCode);

        Assert.Contains(
            "stands at -20.5, 10 degrees",
            (await Cli.RunAsync("table", bench)).Out,
            StringComparison.Ordinal
        );
        Assert.Contains("stands at 0, 0", (await Cli.RunAsync("table", bench, "--zero")).Out, StringComparison.Ordinal);
        Assert.Single(Directory.GetFiles(_folder.PathOf("state")));
    }

    [Fact]
    public async Task A_table_that_homes_has_no_position_until_it_is_homed()
    {
        var bench = Serve(new TableBuild { Homes = true });

        var before = await Cli.RunAsync("table", bench);
        var after = await Cli.RunAsync("table", bench, "--home");

        Assert.Equal(1, before.ExitCode);
        Assert.Contains("--home", before.Error, StringComparison.Ordinal);
        Assert.Contains("stands at 99, 189 degrees", after.Out, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("--at 1,2,3", "one or two angles")]
    [InlineData("--at NaN", "one or two angles")]
    [InlineData("--at 900", "from -720 to 720")]
    [InlineData("--at 1 --zero", "give one of them")]
    [InlineData("--device other", "ap0.turntable")]
    public async Task Bad_options_are_refused(string options, string message)
    {
        var result = await Cli.RunAsync(["table", Serve(new TableBuild()), .. options.Split(' ')]);

        Assert.Equal(2, result.ExitCode);
        Assert.Contains(message, result.Error, StringComparison.Ordinal);
    }

    [Fact]
    public async Task A_measurement_parks_a_table_whose_board_restarts_on_opening()
    {
        var bench = Serve(new TableBuild { RestartsOnOpening = true });
        var shaft = ((SimulatedTurntable)_server.Device).Shaft;
        var pattern = _folder.Write("pattern.csv", "0,1\n1,0\n");
        string[] measure =
        [
            "measure",
            bench,
            pattern,
            "--theta",
            "20",
            "--phi",
            "10",
            "--store",
            _folder.PathOf("runs"),
        ];

        var first = await Cli.RunAsync(measure);
        var second = await Cli.RunAsync(measure);

        Assert.True(first.ExitCode == 0 && second.ExitCode == 0, first.Error + second.Error);
        Assert.Contains("assumed to stand at 0, 0", first.Error, StringComparison.Ordinal);
        Assert.DoesNotContain("assumed to stand", second.Error, StringComparison.Ordinal);
        Assert.Equal(new AxisPoint(20, 10), shaft.Farthest);
        Assert.Equal(default, shaft.Position);
    }

    [Fact]
    public async Task A_run_that_another_device_fails_leaves_the_table_where_it_is()
    {
        var bench = Serve(new TableBuild { RestartsOnOpening = true });
        var shaft = ((SimulatedTurntable)_server.Device).Shaft;
        var analyser = _lab.Servers["ap0.receiver"];
        analyser.OnRequest = request =>
        {
            ((SimulatedReceiver)analyser.Device).Conditions =
                shaft.Position == default ? default : HardwareConditions.Unlocked;
            return request;
        };
        var pattern = _folder.Write("pattern.csv", "0,1\n1,0\n");

        var result = await Cli.RunAsync(
            "measure",
            bench,
            pattern,
            "--theta",
            "20",
            "--phi",
            "10",
            "--store",
            _folder.PathOf("runs")
        );

        Assert.Contains("not locked", result.Error, StringComparison.Ordinal);
        Assert.Equal(new AxisPoint(20, 10), shaft.Position);
    }

    /// <summary>A bench whose devices are all taken for real ones.</summary>
    private string Serve(TableBuild build)
    {
        const string Hall = """
            [association]
            serving_aps = 1
            [surface]
            columns = 2
            rows = 2
            levels = 2
            [[uav]]
            antennas = [[1.5, 0, 1]]
            [[ap]]
            position = [0, 0, 3]
            """;
        _lab = Simulation.Start(BenchFile.Parse($"{Hall}\nreceiver = 'simulated:keysight-pna'", "lab.toml"));
        _server = DeviceServer.Start(new SimulatedTurntable(build) { SerialNumber = "" });
        return _folder.Write(
            "bench.toml",
            $"""
            {Hall}
            controller = '{_lab.Resources["ap0.controller"]}'
            receiver = '{_lab.Resources["ap0.receiver"]}'
            turntable = '{_server.Resource}'
            """
        );
    }
}
