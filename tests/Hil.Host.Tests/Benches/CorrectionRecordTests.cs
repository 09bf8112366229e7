using Hil.Bench.Files;
using Hil.Bench.Store;
using Hil.Host.Benches;
using Hil.SimulatedDevices.Receivers;

namespace Hil.Host.Tests.Benches;

/// <summary>A run on a calibrated analyser that another process serves.</summary>
public sealed class CorrectionRecordTests : SmallBenchTest
{
    [Fact]
    public async Task The_correction_is_told_by_the_doctor_kept_with_the_run_and_required_on_resuming()
    {
        const string Hall =
            $"{Surface}[association]\nserving_aps = 1\n[fleet]\nantennas = 1\n[[ap]]\nposition = [0, 0, 9]\n";
        const string Report = "S12 in a copy of channel 1; error correction is interpolated.";
        using var lab = Simulation.Start(BenchFile.Parse(Hall + "receiver = 'simulated:rs-znb'", "lab.toml"));
        var server = lab.Servers["ap0.receiver"];
        var twin = (NetworkAnalyserTwin)server.Device;
        await Cli.RunAsync("scpi", server.Resource, "SENS1:FREQ:STAR 10e9;STOP 14e9;*OPC?", "--timeout", "60");
        twin.Calibrate(1);
        var bench = Folder.Write(
            "bench.toml",
            $$"""
            {{Hall}}controller = { resource = '{{lab.Resources["ap0.controller"]}}', timeout = '60 s' }
            receiver = { resource = '{{server.Resource}}', parameter = 's12', timeout = '60 s' }
            """
        );
        var store = Folder.PathOf("store");

        var doctor = await Cli.RunAsync("doctor", bench);
        twin.Conditions = HardwareConditions.Overloaded;
        var failed = await Cli.RunAsync("measure", bench, Patterns(3), "--store", store);
        twin.Conditions = HardwareConditions.None;
        await Cli.RunAsync("scpi", server.Resource, "SENS1:CORR OFF;*OPC?", "--timeout", "60");
        var resumed = await Cli.RunAsync("resume", "latest", "--store", store);

        Assert.Contains(Report, doctor.Out, StringComparison.Ordinal);
        Assert.Equal((1, 1), (failed.ExitCode, resumed.ExitCode));
        Assert.Contains("was on for earlier readings and is now off", resumed.Error, StringComparison.Ordinal);
        using var runs = RunStore.Open(store, TimeProvider.System);
        Assert.Contains(new RunNote("ap0.receiver: " + Report, false), runs.Get("latest").Notes());
    }
}
