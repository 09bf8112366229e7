using System.Text;
using Hil.Bench.Files;
using Hil.Bench.Procedures;
using Hil.Calibration.Files;
using Hil.Core.Input;
using Hil.Host.Benches;
using Hil.SimulatedDevices.Controllers;

namespace Hil.Host.Tests.Benches;

public sealed class PatternFileTests : SmallBenchTest
{
    [Fact]
    public void A_large_pattern_file_is_streamed_in_any_encoding_and_a_bad_row_is_named()
    {
        var surface = SurfaceFile.Read(Folder.Write("surface.toml", Surface));
        var lines = File.ReadAllLines(Patterns(180_000));
        foreach (var encoding in new[] { Encoding.Unicode, Encoding.UTF8 })
        {
            File.WriteAllText(Folder.PathOf("large.csv"), string.Join("\r\n", lines).Replace(',', ';'), encoding);

            var patterns = PatternBatch.Read(Folder.PathOf("large.csv"), surface).SelectMany(batch => batch.Patterns);

            Assert.Equal(lines[1..], patterns.Select(pattern => string.Join(',', pattern.Levels.ToArray())));
        }

        File.AppendAllText(Folder.PathOf("large.csv"), "\r\n0;1;7");
        Assert.Contains(
            "line 180002: e2 is \"7\"",
            Assert.Throws<InputException>(() => PatternBatch.Read(Folder.PathOf("large.csv"), surface).Count()).Message,
            StringComparison.Ordinal
        );
    }

    [Fact]
    public async Task Predict_and_apply_take_either_form_and_apply_uses_a_benchs_pin_map()
    {
        string[] forms =
        [
            Folder.Write("grid.csv", Grid),
            Folder.Write("row.csv", $"{Header}\n{Grid.Trim().Replace('\n', ',')}\n"),
        ];
        await InStoreAsync("calibrate", Bench(more: "[calibration]\nquick = true"), "--out", Folder.PathOf("cal.json"));
        using var simulator = Simulation.Start(BenchFile.Load(Bench()));
        var board = (ISimulatedSurface)simulator.Servers["ap0.controller"].Device;
        var resource = simulator.Resources["ap0.controller"];
        var wired = Folder.Write(
            "wired.toml",
            $"{Surface}[[ap]]\nposition = [0, 0, 9]\n[association]\nserving_aps = 1\n[fleet]\nantennas = 1\n"
                + $"[devices]\ncontroller = '{resource}'\nreceiver = "
                + $"'{simulator.Resources["ap0.receiver"]}'\npin_map = 'mirror-x'"
        );

        var predictions = new List<string>();
        foreach (var form in forms)
        {
            predictions.Add(
                (await Cli.JsonAsync("predict", Folder.PathOf("cal.json"), form, "--theta", "20")).ToString()
            );
            await Cli.JsonAsync("apply", resource, form);
            Assert.Equal("100101101100", string.Concat(board.Pattern.Levels.ToArray()));
            await Cli.JsonAsync("apply", wired, form);
            Assert.Equal("100101100011", string.Concat(board.Pattern.Levels.ToArray()));
        }

        Assert.Equal(predictions[0], predictions[1]);
        Assert.Contains(
            "choose one with --row",
            (await Cli.RunAsync("apply", wired, Patterns(3))).Error,
            StringComparison.Ordinal
        );

        // The twins of another process are reached like real devices, and must not pass for them.
        var measured = await Cli.RunAsync("measure", wired, forms[0], "--store", Folder.PathOf("store"));
        Assert.Contains("every AP is simulated", measured.Out, StringComparison.Ordinal);
    }
}
