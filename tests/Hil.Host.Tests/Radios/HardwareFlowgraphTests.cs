using Hil.Drivers;
using Hil.Drivers.Radios;
using Hil.Drivers.Receivers;
using Hil.Host.Tests.Bridges;
using UnitsNet;

namespace Hil.Host.Tests.Radios;

/// <summary>The flowgraphs for real radios, on the stand-ins of stand_in_radios.py.</summary>
[Trait("Category", "Slow")]
public sealed class HardwareFlowgraphTests : BridgedBenchTest
{
    [SkippableTheory]
    [InlineData("radio_usrp.py", 20, "sink set_center_freq 2450250000.0 1", "sink set_normalized_gain 0 1")]
    [InlineData("radio_soapy.py", 20, "sink set_frequency 0 2450250000.0", "sink set_gain 0 0.0")]
    [InlineData("radio_pluto.py", -20, "sink set_frequency 2450250000", "sink set_attenuation 0 89.75")]
    public Task Each_is_tuned_gives_readings_and_ends_at_its_lowest_gain(
        string file,
        double gain,
        string tuning,
        string muting
    ) => ExerciseAsync(Repository.PathOf("examples/radios/" + file), gain, tuning, muting);

    [SkippableFact]
    public async Task The_Companion_flowgraph_compiles_and_does_the_same()
    {
        var blocks = Repository.PathOf("examples/radios/grc");
        var compiled = await OutsideTool.RunAsync(
            "env",
            [
                $"HOME={Folder.Path}",
                $"GRC_BLOCKS_PATH={blocks}",
                $"PYTHONPATH={Repository.PathOf("python")}",
                OutsideTool.Find("grcc"),
                "-o",
                Folder.Path,
                Path.Combine(blocks, "pluto_bench.grc"),
            ]
        );

        Assert.True(compiled.ExitCode == 0, compiled.Out + compiled.Error);
        await ExerciseAsync(
            Folder.PathOf("pluto_bench.py"),
            -20,
            "sink set_frequency 2450250000",
            "sink set_attenuation 0 89.75"
        );
    }

    private static async Task ExerciseAsync(string path, double gain, string tuning, string muting)
    {
        var harness = Repository.PathOf("tests/Hil.Host.Tests/Radios/stand_in_radios.py");
        using var script = await BridgeScript.StartFlowgraphAsync(3, harness, path);
        DeviceOptions Options(string kind, double db) =>
            new(kind, script.ResourceOf(kind)) { Radio = new RadioOptions { GainDb = db } };
        var carrier = Frequency.FromGigahertz(2.45);
        await using var receiver = await Drivers.Devices.OpenReceiverAsync(
            Options("receiver", 30),
            SafetyLimits.Default,
            default
        );
        await using var source = await Drivers.Devices.OpenSourceAsync(
            Options("source", gain),
            SafetyLimits.Default,
            default
        );

        await source.ConfigureAsync(carrier, Power.FromMilliwatts(1), default);
        await source.SetOutputAsync(true, default);
        await receiver.ConfigureAsync(new ReceiverSettings(carrier), default);
        var reading = await receiver.ReadAsync(default);
        var log = script.Log;
        await source.SetOutputAsync(false, default);

        Assert.Equal(0.5, reading.Magnitude, 0.005);
        Assert.Contains(tuning, log);
        Assert.NotEqual(muting, log.Last(line => line.StartsWith("sink", StringComparison.Ordinal)));
        await script.LogsAsync(muting);
    }
}
