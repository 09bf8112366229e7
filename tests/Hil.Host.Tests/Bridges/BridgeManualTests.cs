using Hil.Drivers;

namespace Hil.Host.Tests.Bridges;

/// <summary>The scripts of docs/bridges.md, on stand-ins for the libraries that they import.</summary>
public sealed class BridgeManualTests : BridgedBenchTest
{
    private const string Board = """
        held = [0] * 64
        def write(levels):
            held[:] = levels
            print(sum(levels))
        def read():
            return held
        """;

    private const string Visa = """
        class ResourceManager:
            def open_resource(self, name):
                return self
            def write(self, message):
                print(message)
            def query(self, message):
                print(message)
                return "-31.5\n"
        """;

    private const string Stage = """
        place = [0, 0]
        def move_to(*angles):
            place[:] = angles
        def halt():
            pass
        def angles():
            return place
        """;

    [SkippableFact]
    public async Task The_controller_keeps_what_hil_apply_leaves_until_its_script_is_stopped()
    {
        using var script = await StartExampleAsync(0, devices: 1);
        var grid = Folder.Write("pattern.csv", string.Concat(Enumerable.Repeat("1,0,0,0,0,0,0,1\n", 8)));

        await Cli.JsonAsync("apply", script.ResourceOf("controller"), grid);

        var options = new DeviceOptions("board", script.ResourceOf("controller")) { Watchdog = TimeSpan.Zero };
        await using (var board = await Drivers.Devices.OpenControllerAsync(options, SafetyLimits.Default, default))
        {
            Assert.Equal(16, (await board.ReadBackAsync(default)).Levels.Count((ushort)1));
        }

        Assert.Equal(0, await script.SignalAsync("INT"));
        Assert.Equal(["16", "0"], script.Log);
    }

    [SkippableFact]
    public async Task The_instruments_measure_and_end_with_the_output_off()
    {
        using var board = await StartExampleAsync(0, devices: 1);
        using var instruments = await StartExampleAsync(1, devices: 4);
        var bench = Folder.Write(
            "bench.toml",
            $"[devices]\n{board.Devices}{instruments.Devices}[surface]\ncolumns = 8\nrows = 8\nlevels = 2\n"
                + "[[ap]]\nposition = [0, 0, 9]\n[association]\nserving_aps = 1\n[fleet]\ncount = 1\nantennas = 1\n"
        );

        await Cli.JsonAsync("doctor", bench);
        await HilAsync(
            "measure",
            bench,
            PatternFile(RandomPatterns(2, 64)),
            "--theta",
            "10",
            "--out",
            Folder.PathOf("z.csv")
        );

        Assert.Equal(-31.5, Number(Rows(await File.ReadAllTextAsync(Folder.PathOf("z.csv")))[0]["power_dbm"]), 1e-9);
        Assert.Contains("OUTP 1;*OPC?", instruments.Log);
        await instruments.LogsAsync("OUTP 0;*OPC?");
    }

    private Task<BridgeScript> StartExampleAsync(int index, int devices)
    {
        Folder.Write("my_board.py", Board);
        Folder.Write("pyvisa.py", Visa);
        Folder.Write("my_stage.py", Stage);
        Folder.Write("my_relays.py", "def select(port):\n    pass\n");
        var example = File.ReadAllText(Repository.PathOf("docs/bridges.md")).Split("```python")[index + 1].Split("```")[
            0
        ];
        var onFreePort = example.Replace("port=5031", "port=0", StringComparison.Ordinal);
        return BridgeScript.StartAsync(devices, Folder.Write($"example{index}.py", onFreePort));
    }
}
