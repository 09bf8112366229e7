using System.Numerics;
using Hil.Bench.Calibrating;
using Hil.Bench.Files;
using Hil.Bench.Flights;
using Hil.Bench.Running;
using Hil.Bench.Store;
using Hil.Calibration.Fitting;
using Hil.Calibration.Results;
using Hil.Core.Pilots;

namespace Hil.Bench.Tests.Store;

/// <summary>
/// What users have stored must keep working. The files in Format1 were written by release 0.1.0, and are never written
/// again.
/// </summary>
public class ReleasedFormatTests
{
    private const string Format1 = "tests/Hil.Bench.Tests/Store/Format1/";

    [Fact]
    public void A_store_of_format_1_opens_whole_and_can_be_fitted_and_decided_again()
    {
        using var folder = new TemporaryFolder();
        File.Copy(Repository.PathOf(Format1 + "runs.db"), folder.PathOf("runs.db"));
        using var store = RunStore.Open(folder.Path, TimeProvider.System);

        var run = store.Get("latest");

        Assert.Equal(
            ("Format 1", RunStatus.Completed, 3),
            (BenchFile.Of(run).Name, run.Summary().Status, run.Summary().Seed)
        );
        Assert.Equal(221, run.Chunks().Sum(chunk => chunk.Readings.Count));
        Assert.True(RunSettings.Of(run) is { Calibrate: true, Compare: true });
        Assert.Equal([0.9176539162137305, 1.0872902693012392], run.Intervals(1).Single().MeasuredRates);
        Assert.Equal(0.7892764687496994, run.Intervals(1).Single().Uncalibrated.MeasuredRates[0]);
        Assert.Equal([6], StoredMeasurements.Refit(run, 0, null, new FitSettings(), default).DeadElements);
        Assert.Equal(0.918, Reassociation.Decide(run, RunSettings.Of(run).Association).Last().PredictedRates[0], 0.01);
    }

    [Fact]
    public void A_calibration_of_format_1_opens()
    {
        var calibration = CalibrationFile.Read(Repository.PathOf(Format1 + "ap0.calibration.json"));

        Assert.Equal(-56.886, calibration.ValidationNmseDb.Value, 0.001);
        Assert.Equal([6], calibration.DeadElements);
    }

    [Fact]
    public void Pilots_that_were_exported_for_a_generator_still_match()
    {
        var waveform = new PilotFrame(2).Waveform(1);

        Assert.Equal(0, (waveform[0] - new Complex(-0.178609, -1.122683)).Magnitude, 1e-5);
        Assert.Equal(0, (waveform[4095] - new Complex(-1.092365, 0.158643)).Magnitude, 1e-5);
    }
}
