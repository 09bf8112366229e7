using Hil.Bench.Jobs;
using Hil.Bench.Store;
using Hil.Core.Input;
using Hil.Host.Settings;
using Microsoft.Extensions.Diagnostics.HealthChecks;
using Microsoft.Extensions.Hosting;

namespace Hil.Host.Service;

/// <summary>
/// What the service does in the background: jobs, device health, and the scheduled calibration check.
/// </summary>
internal sealed class BenchWorker(BenchOperator bench, ServiceOptions options, TimeProvider clock)
    : BackgroundService,
        IHealthCheck
{
    private static readonly TimeSpan HealthPeriod = TimeSpan.FromSeconds(5);

    public Task<HealthCheckResult> CheckHealthAsync(HealthCheckContext context, CancellationToken cancellationToken) =>
        Task.FromResult(
            bench.Health.All(device => device.Healthy) ? HealthCheckResult.Healthy() : HealthCheckResult.Unhealthy()
        );

    /// <summary>An analyser may be sending when it is opened, and the service shows RF as off.</summary>
    public override async Task StartAsync(CancellationToken cancellationToken)
    {
        await bench.Session.MakeSafeAsync();
        await base.StartAsync(cancellationToken);
    }

    public override async Task StopAsync(CancellationToken cancellationToken)
    {
        await base.StopAsync(cancellationToken);
        await bench.Queue.CancelAllAsync().WaitAsync(cancellationToken);
        bench.Manual.EndRun();
    }

    protected override Task ExecuteAsync(CancellationToken stoppingToken) =>
        Task.WhenAll(
            bench.Queue.RunAsync(stoppingToken),
            RepeatAsync(HealthPeriod, () => bench.CheckHealthAsync(stoppingToken), stoppingToken),
            options.CheckEvery is { } period ? RepeatAsync(period, QueueCheck, stoppingToken) : Task.CompletedTask
        );

    /// <summary>
    /// Checks do not pile up behind a long job, take the last place in the queue, or move the table under someone who
    /// is working by hand.
    /// </summary>
    private Task QueueCheck()
    {
        var unfinished = bench.Queue.Jobs.Where(job => job.Status < JobStatus.Completed).ToArray();
        var hasRoom = unfinished.Length < JobQueue.MaxWaiting / 2;
        var isCheckWaiting = unfinished.Any(job => job.Kind == EnumWords.Of(RunKind.Check));
        if (bench.HasCalibration && !bench.Manual.IsInUse && hasRoom && !isCheckWaiting)
        {
            var check = new RunOverrides { Kind = RunKind.Check, Name = "scheduled check" };
            bench.Submit(check.ApplyTo(bench.Session.Bench.Settings));
        }

        return Task.CompletedTask;
    }

    private async Task RepeatAsync(TimeSpan period, Func<Task> work, CancellationToken cancellationToken)
    {
        using var timer = new PeriodicTimer(period, clock);
        do
        {
            await work();
        } while (await timer.WaitForNextTickAsync(cancellationToken));
    }
}
