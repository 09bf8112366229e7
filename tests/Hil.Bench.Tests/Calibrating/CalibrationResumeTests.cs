using System.Numerics;
using Hil.Bench.Calibrating;
using Hil.Bench.Running;
using Hil.Bench.Store;
using Hil.Core.Input;
using Hil.Core.Surfaces;
using Microsoft.Extensions.Logging.Abstractions;
using static Hil.Bench.Tests.Calibrating.CalibrationProcedureTests;

namespace Hil.Bench.Tests.Calibrating;

public class CalibrationResumeTests
{
    [Fact]
    [Trait("Category", "Slow")]
    public async Task A_resumed_calibration_measures_the_reference_and_then_only_what_is_missing()
    {
        await using var bench = await TestBench.StartAsync(PinOnVna);
        var whole = await bench.CalibrateAsync();
        var run = await bench.InterruptAsync(
            s => s with { Kind = RunKind.Calibration },
            step => step is BlockMeasured { Done: > 300 }
        );
        bench.AssertSafe();

        await bench.Runner.ResumeAsync(run, default);

        Assert.Single(run.Chunks(Phase.Reference, 0));
        Assert.Equal(
            whole.Chunks(Phase.Calibration, 0).SelectMany(chunk => chunk.Patterns),
            run.Chunks(Phase.Calibration, 0).SelectMany(chunk => chunk.Patterns)
        );
        Assert.Equal(whole.Calibration(0).ValidationNmseDb.Value, run.Calibration(0).ValidationNmseDb.Value, 1.0);
        Assert.Contains(
            "nothing to resume",
            (await Assert.ThrowsAsync<InputException>(() => bench.Runner.ResumeAsync(run, default))).Message,
            StringComparison.Ordinal
        );
    }

    [Fact]
    [Trait("Category", "Slow")]
    public async Task Drift_during_a_pause_is_divided_out_of_the_later_directions()
    {
        await using var bench = await TestBench.StartAsync(PinOnVna + "drift_deg = 0.1\ndrift_db = 0.005");
        var run = await bench.InterruptAsync(
            s => s with { Kind = RunKind.Calibration },
            step => step is BlockMeasured { Done: > 400 }
        );
        var surface = bench.Simulator.Stations[0].Surface;
        Drift(surface, 200_000);

        await bench.Runner.ResumeAsync(run, default);

        Assert.Matches(
            @"changed by (1\.0|0\.9)\d dB and (20|19)\.\d deg",
            Assert.Single(run.Notes(), note => note.Text.StartsWith("ap0: ", StringComparison.Ordinal)).Text
        );
        var (before, after) = (
            StoredMeasurements.Of(run, 0).Readings.Take(200),
            StoredMeasurements.Of(run, 0).Readings.Skip(500).Take(200)
        );
        Complex Gain(IEnumerable<Calibration.Measurements.Reading> readings) =>
            readings.Select(r => r.Value / surface.Truth.Predict(r.Pattern, r.Direction)).Aggregate(Complex.Add);
        Assert.Equal(0, ((Gain(after) / Gain(before)) - 1).Magnitude, 0.005);
    }

    [Fact]
    public async Task A_resume_is_refused_on_another_device_or_a_bench_that_was_moved()
    {
        await using var bench = await TestBench.StartAsync(PinOnVna + "drift_db = 3");
        var run = await bench.InterruptAsync(s => s with { Kind = RunKind.Calibration }, step => step is BlockMeasured);
        Drift(bench.Simulator.Stations[0].Surface, 2000);

        Assert.Contains(
            "drift explains 3 dB at most",
            (await Assert.ThrowsAsync<ProcedureException>(() => bench.Runner.ResumeAsync(run, default))).Message,
            StringComparison.Ordinal
        );

        using var other = Host.Benches.Simulation.Start(bench.Bench);
        other.Servers["ap0.receiver"].Device.SerialNumber = "BORROWED";
        await using var session = await Stations.BenchSession.OpenAsync(
            bench.Bench,
            other.Resources,
            NullLogger.Instance,
            TimeProvider.System,
            default
        );
        var refusal = await Assert.ThrowsAsync<InputException>(() =>
            new BenchRunner(session, bench.Store, NullLogger.Instance).ResumeAsync(run, default)
        );
        Assert.Matches("^ap0.receiver: .*,BORROWED", refusal.Message);
    }

    private static void Drift(SimulatedDevices.Physics.DrivenSurface surface, int patterns)
    {
        for (var i = 0; i < patterns; i++)
        {
            surface.Latch(Pattern.Uniform(surface.Nominal.ElementCount, (ushort)(i % 2)));
        }
    }
}
