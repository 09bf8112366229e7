using System.Collections.Concurrent;
using System.Numerics;
using Hil.Bench.Calibrating;
using Hil.Bench.Flights;
using Hil.Bench.Running;
using Hil.Bench.Stations;
using Hil.Bench.Store;
using Hil.Calibration.Results;
using Hil.Core.Input;
using Hil.Core.Surfaces;
using Microsoft.Extensions.Logging;

namespace Hil.Bench.Jobs;

/// <summary>Owns an open bench for as long as a service runs: its jobs, its calibrations in force, its health.</summary>
internal sealed class BenchOperator : IProgress<RunProgress>
{
    private readonly RunStore _store;
    private readonly ILogger _logger;
    private readonly ConcurrentDictionary<int, SurfaceCalibration?> _calibrations = new();
    private volatile string? _calibrationRun;

    public BenchOperator(BenchSession session, RunStore store, ILogger logger)
    {
        (Session, _store, _logger) = (session, store, logger);
        Queue = new JobQueue(PerformAsync);
        Health = [.. session.Devices.Select(device => DeviceHealth.Of(device))];
        Adopt(session.Stations.Any(station => station.Spec.CalibrationFile is not null) ? null : store.FindCalibrated("latest"));
    }

    public event Action<RunProgress>? Progressed;

    public BenchSession Session { get; }

    public JobQueue Queue { get; }

    public IReadOnlyList<DeviceHealth> Health { get; private set; }

    public bool HasCalibration => _calibrations.Values.Any(calibration => calibration is not null);

    public SurfaceCalibration? CalibrationOf(int ap) => _calibrations.GetValueOrDefault(Session.Bench.StationOf(ap).Ap);

    public SurfaceKnowledge ModelOf(int ap)
    {
        var station = Session.StationOf(ap);
        return SurfaceKnowledge.Of(station.Spec.Surface, station.Controller.Capabilities.HighestLevel, CalibrationOf(ap));
    }

    public Job Submit(RunSettings settings)
    {
        settings.Validate(Session.Bench);
        return Queue.Submit(settings, settings.Name ?? Session.Bench.Name);
    }

    public Job SubmitResume(StoredRun run)
    {
        BenchRunner.RequireResumable(run);
        return Queue.Submit(RunSettings.Of(run), run.Summary().Name, run.Id);
    }

    /// <summary>Cancels every job and makes the bench safe without waiting for them to end.</summary>
    /// <returns>The devices that could not be reached.</returns>
    public async Task<IReadOnlyList<string>> StopAllAsync()
    {
        await Task.WhenAll(Queue.CancelAllAsync(), Session.MakeSafeAsync());
        // A command that was already on its way may have landed after the first.
        return await Session.MakeSafeAsync();
    }

    /// <summary>Latches a pattern and leaves it on. The tone is on only for the one reading.</summary>
    public Task<Complex> ApplyAndReadAsync(int ap, Pattern pattern, CancellationToken cancellationToken) =>
        Queue.BorrowAsync(
            async token =>
            {
                var station = Session.StationOf(ap);
                station.RequireCalibrationPort();
                try
                {
                    await station.SelectCalibrationAntennaAsync(token);
                    await station.IlluminateAsync(station.Spec.Surface.Frequency, token);
                    var reading = await station.ReadAsync(pattern, token);
                    await station.DarkenAsync(token);
                    return reading;
                }
                catch
                {
                    await Session.MakeSafeAsync(station.Devices);
                    throw;
                }
            },
            cancellationToken
        );

    /// <summary>Does nothing during a job, whose own exchanges show a silent device and must not be slowed.</summary>
    public async Task CheckHealthAsync(CancellationToken cancellationToken)
    {
        if (Queue.IsIdle)
        {
            Health = await Task.WhenAll(
                Session.Open.Select(open => DeviceHealth.PingAsync(open.Record, open.Device, _store.Clock, cancellationToken))
            );
        }
    }

    void IProgress<RunProgress>.Report(RunProgress value)
    {
        if (value is RunStarted)
        {
            Queue.Attach(value.RunId);
        }

        if (value is SurfaceCalibrated fitted)
        {
            _calibrations[fitted.Ap] = fitted.Calibration;
        }

        Progressed?.Invoke(value);
    }

    private async Task PerformAsync(Job job, RunSettings settings, CancellationToken cancellationToken)
    {
        var runner = new BenchRunner(Session, _store, _logger, this);
        var run = await (
            job.RunId is { } id
                ? runner.ResumeAsync(_store.Get(id), cancellationToken)
                : runner.StartAsync(settings with { CalibrationRun = _calibrationRun }, cancellationToken)
        );
        if (run.Groups().Any(group => group.Phase == Phase.Calibration))
        {
            Adopt(run);
        }
    }

    /// <summary>Later jobs use this run's calibrations, or with null the bench file's. Those of other surfaces are passed over.</summary>
    private void Adopt(StoredRun? run)
    {
        try
        {
            foreach (
                var (ap, calibration) in Session
                    .Stations.Select(station => (station.Spec.Ap, StoredCalibrations.For(Session.Bench, station, run)))
                    .ToArray()
            )
            {
                _calibrations[ap] = calibration;
                foreach (var warning in calibration?.Warnings ?? [])
                {
                    _logger.LogWarning("{Surface}: {Warning}", Session.Bench.StationOf(ap).Name, warning);
                }
            }

            _calibrationRun = run?.Id;
        }
        catch (InputException e)
        {
            _logger.LogWarning("Starting without a calibration. {Reason}", e.Message);
        }
    }
}
