using Hil.Bench.Running;
using Hil.Bench.Store;
using Hil.Calibration.Results;
using Hil.Core.Input;
using static Hil.Bench.Tests.Calibrating.CalibrationProcedureTests;

namespace Hil.Bench.Tests.Calibrating;

public class CalibrationCheckTests
{
    [Fact]
    public async Task The_quick_check_passes_on_the_same_surface_fails_on_a_changed_one_and_refuses_another()
    {
        await using var bench = await TestBench.StartAsync(PinOnVna);
        var path = bench.Folder.PathOf("cal.json");
        CalibrationFile.Write(path, (await bench.CalibrateAsync()).Calibration(0));
        async Task<StoredRun> CheckAsync(string apKeys, string faults, int seed = 0)
        {
            await using var later = await TestBench.StartAsync(
                $"{Vna}calibration = '{path}'\n{apKeys}\n{TestBench.Pin}{TestBench.Imperfect}{faults}",
                seed
            );
            var run = await later.RunAsync(s => s with { Kind = RunKind.Check });
            Assert.Contains(
                "the calibration holds",
                Assert.Single(run.Notes(), note => note.Text.StartsWith("ap0: ", StringComparison.Ordinal)).Text,
                StringComparison.Ordinal
            );
            return run;
        }

        await CheckAsync("", "range_loss_db = 48");
        Assert.Contains(
            "no longer holds",
            (await Assert.ThrowsAsync<ProcedureException>(() => CheckAsync("", "stuck_elements = 1"))).Message,
            StringComparison.Ordinal
        );
        Assert.Contains(
            "belongs to the device",
            (await Assert.ThrowsAsync<InputException>(() => CheckAsync("", "", seed: 1))).Message,
            StringComparison.Ordinal
        );
        Assert.Contains(
            "another pin_map",
            (await Assert.ThrowsAsync<InputException>(() => CheckAsync("pin_map = 'reversed'", ""))).Message,
            StringComparison.Ordinal
        );
    }
}
