using Hil.Bench.Jobs;
using Hil.Bench.Running;
using Hil.Bench.Store;
using Hil.Bench.Tests.Procedures;
using Hil.Calibration.Results;
using Hil.Core.Input;
using Microsoft.Extensions.Logging.Abstractions;

namespace Hil.Bench.Tests.Calibrating;

public class CalibrationChoiceTests
{
    private const string Hall =
        TestBench.SmallHall
        + "[surface]\ncolumns = 4\nrows = 3\nlevels = 2\n[calibration]\nquick = true\ndirections = [0]\n"
        + "[devices]\nreceiver = 'simulated:keysight-pna'\nswitch = 'simulated'\n";

    [Fact]
    public async Task Latest_is_the_newest_measured_and_not_the_newest_copy()
    {
        await using var bench = await TestBench.StartAsync(Hall);
        var older = await CalibrateAsync(bench, 0);
        var newer = await CalibrateAsync(bench, 0);
        await bench.RunAsync(settings => settings with { Kind = RunKind.Check, CalibrationRun = older.Id });

        var run = await FlyAsync(bench);

        Assert.Equal(newer.Id, RunOf(run.Calibration(0)));
        Assert.Equal(newer.Id, bench.Store.GetCalibrated("latest").Id);
        Assert.Equal(
            newer.Id,
            RunOf(new BenchOperator(bench.Session, bench.Store, NullLogger.Instance).CalibrationOf(0))
        );
    }

    [Fact]
    public async Task Surfaces_that_were_calibrated_one_by_one_are_all_used_and_the_rest_are_named()
    {
        await using var bench = await TestBench.StartAsync(Hall);
        var first = await CalibrateAsync(bench, 0);
        var second = await CalibrateAsync(bench, 1);

        var run = await FlyAsync(bench);

        Assert.Equal([first.Id, second.Id], run.CalibratedAps().Select(ap => RunOf(run.Calibration(ap))));
        Assert.Contains(
            new RunNote("There is no calibration of ap2, so the nominal model is used there.", true),
            run.Notes()
        );
    }

    [Fact]
    public async Task A_newer_calibration_of_other_devices_is_passed_over_and_alone_it_is_refused()
    {
        await using var bench = await TestBench.StartAsync(Hall);
        await using var other = await TestBench.StartAsync(Hall, seed: 5);
        Task CalibrateOtherAsync() =>
            new BenchRunner(other.Session, bench.Store, NullLogger.Instance).StartAsync(
                new RunSettings { Kind = RunKind.Calibration, Aps = [0] },
                default
            );
        await CalibrateOtherAsync();
        var refusal = await Assert.ThrowsAsync<InputException>(() => FlyAsync(bench));
        var own = await CalibrateAsync(bench, 0);
        await CalibrateOtherAsync();

        var run = await FlyAsync(bench);

        Assert.Contains("it belongs to the device", refusal.Message, StringComparison.Ordinal);
        Assert.Equal(own.Id, RunOf(run.Calibration(0)));
    }

    [Fact]
    public async Task A_failed_check_is_told_wherever_the_calibration_is_used()
    {
        await using var bench = await TestBench.StartAsync(Hall);
        await using var changed = await TestBench.StartAsync(Hall + "[simulation]\nphase_error_deg = 40");
        await CalibrateAsync(bench, 0);
        await Assert.ThrowsAsync<ProcedureException>(() =>
            new BenchRunner(changed.Session, bench.Store, NullLogger.Instance).StartAsync(
                new RunSettings { Kind = RunKind.Check },
                default
            )
        );
        bool SaysSo(StoredRun run) =>
            run.Notes().Any(note => note.IsWarning && note.Text.Contains("failed the check", StringComparison.Ordinal));

        Assert.True(SaysSo(await FlyAsync(bench)));
        Assert.True(SaysSo(await bench.RunAsync(Lab.Asking("measure", "", bench.RandomPatterns(1)))));
        await bench.RunAsync(settings => settings with { Kind = RunKind.Check });
        Assert.False(SaysSo(await FlyAsync(bench)));
    }

    [Fact]
    public async Task What_a_cancelled_job_fitted_is_shown_and_used()
    {
        await using var bench = await TestBench.StartAsync(Hall);
        var service = new BenchOperator(bench.Session, bench.Store, NullLogger.Instance);
        using var stop = new CancellationTokenSource();
        _ = service.Queue.RunAsync(stop.Token);
        var fits = 0;
        service.Progressed += step =>
            _ = step is SurfaceCalibrated && Interlocked.Increment(ref fits) == 1 ? service.Queue.Cancel(1) : null;
        service.Submit(new RunSettings { Kind = RunKind.Calibration });
        service.Submit(bench.Bench.Settings with { Intervals = 1 });

        await Eventually.TrueAsync(() => service.Queue.Jobs[1].Status == JobStatus.Completed);

        await stop.CancelAsync();
        int[] shown = [.. Enumerable.Range(0, 3).Where(ap => service.CalibrationOf(ap) is not null)];
        Assert.NotEmpty(shown);
        Assert.Equal(shown, bench.Store.Get("latest").CalibratedAps());
    }

    private static string RunOf(SurfaceCalibration calibration) => calibration.Conditions["run"];

    private static Task<StoredRun> CalibrateAsync(TestBench bench, int ap) =>
        bench.RunAsync(settings => settings with { Kind = RunKind.Calibration, Aps = [ap] });

    private static Task<StoredRun> FlyAsync(TestBench bench) =>
        bench.RunAsync(settings => settings with { CalibrationRun = "latest", Intervals = 1 });
}
