using System.Collections.Concurrent;
using Hil.Bench.Calibrating;
using Hil.Bench.Procedures;
using Hil.Bench.Running;
using Hil.Bench.Stations;
using Hil.Bench.Store;
using Hil.Calibration.Results;
using Hil.Core.Input;
using Hil.Drivers;
using Microsoft.Extensions.Logging;

namespace Hil.Bench.Jobs;

/// <summary>
/// Owns an open bench for as long as a service runs: its queue of jobs, the calibrations in force, and the health of
/// its devices.
/// </summary>
internal sealed class BenchOperator : IProgress<RunProgress>
{
    private readonly RunStore _store;
    private readonly ILogger _logger;
    private readonly ConcurrentDictionary<int, SurfaceCalibration> _calibrations = new();

    public BenchOperator(BenchSession session, RunStore store, ILogger logger, ProcedureRegistry? procedures = null)
    {
        Session = session;
        Procedures = procedures ?? ProcedureRegistry.BuiltIn;
        _store = store;
        _logger = logger;
        Queue = new JobQueue(PerformAsync);
        Manual = new ManualControl(session, store, logger, () => _calibrations.ToDictionary());
        Health = [.. session.Devices.Select(device => DeviceHealth.Of(device))];
        ChooseCalibrations();
    }

    public event Action<RunProgress>? Progressed;

    public BenchSession Session { get; }

    public ProcedureRegistry Procedures { get; }

    public JobQueue Queue { get; }

    public ManualControl Manual { get; }

    public IReadOnlyList<DeviceHealth> Health { get; private set; }

    public bool HasCalibration => !_calibrations.IsEmpty;

    /// <summary>The calibration that the next job will use for this AP; null if there is none.</summary>
    public SurfaceCalibration? CalibrationOf(int ap) => _calibrations.GetValueOrDefault(Session.Bench.StationOf(ap).Ap);

    public IEnumerable<string> DoubtsOf(SurfaceCalibration calibration) =>
        CalibrationChoice.Doubts(_store, calibration);

    /// <exception cref="InputException">It belongs to something else.</exception>
    public void UseCalibration(int ap, SurfaceCalibration calibration)
    {
        var station = Session.StationOf(ap);
        _calibrations[station.Spec.Ap] = StoredCalibrations.RequireMatches(calibration, station);
    }

    /// <exception cref="InputException">The bench cannot do it.</exception>
    public Job Submit(RunSettings settings)
    {
        // The jobs ahead of it may change the calibrations, so what depends on those is checked when it starts.
        var procedure = Procedures.Get(settings.ProcedureName);
        procedure.Validate(settings, Session.Bench);
        (procedure as SurfaceProcedure)?.Check(new ProcedureRequest(Session, _store, settings));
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
        await Task.WhenAll(Queue.CancelAllAsync(), Session.MakeSafeAsync()).ConfigureAwait(false);

        // A command that was already on its way may have landed after the bench was first made safe.
        Manual.Reset();
        return await Session.MakeSafeAsync().ConfigureAwait(false);
    }

    /// <summary>Gives this work sole use of the bench between jobs, for calls to <see cref="Manual"/>.</summary>
    public Task BorrowAsync(Func<CancellationToken, Task> work, CancellationToken cancellationToken) =>
        Queue.BorrowAsync(
            async token =>
            {
                await work(token).ConfigureAwait(false);
                return true;
            },
            cancellationToken
        );

    /// <summary>
    /// Pings every device, and switches off RF that has been left on. It does nothing during a job, whose own exchanges
    /// show a silent device and must not be slowed.
    /// </summary>
    public async Task CheckHealthAsync(CancellationToken cancellationToken)
    {
        if (!Queue.IsIdle)
        {
            return;
        }

        if (Manual.IsRfLeftOnIdle)
        {
            await SwitchOffForgottenRfAsync(cancellationToken).ConfigureAwait(false);
        }

        Health = await Task.WhenAll(
                Session.OpenDevices.Select(open =>
                    DeviceHealth.PingAsync(open.Record, open.Device, _store.Clock, cancellationToken)
                )
            )
            .ConfigureAwait(false);
    }

    void IProgress<RunProgress>.Report(RunProgress value)
    {
        if (value is RunStarted)
        {
            Manual.Reset();
            Queue.Attach(value.RunId);
        }

        if (value is SurfaceCalibrated fitted)
        {
            _calibrations[fitted.Ap] = fitted.Calibration;
        }

        Progressed?.Invoke(value);
    }

    private async Task SwitchOffForgottenRfAsync(CancellationToken cancellationToken)
    {
        try
        {
            await BorrowAsync(Manual.SwitchOffAsync, cancellationToken).ConfigureAwait(false);
            _logger.LogInformation(
                "RF was switched off, since nobody has used it for {Minutes} minutes.",
                ManualControl.LongestIdle.TotalMinutes
            );
        }
        catch (Exception e) when (e is BenchBusyException or DeviceException)
        {
            // The next check tries again, and shows a device that does not answer.
        }
    }

    private Task<StoredRun> PerformAsync(Job job, RunSettings settings, CancellationToken cancellationToken)
    {
        Manual.EndRun();
        var runner = new BenchRunner(Session, _store, _logger, this)
        {
            Procedures = Procedures,
            CalibrationsInForce = _calibrations.ToDictionary(),
        };
        return job.RunId is { } id
            ? runner.ResumeAsync(_store.Get(id), cancellationToken)
            : runner.StartAsync(settings, cancellationToken);
    }

    private void ChooseCalibrations()
    {
        var choice = new CalibrationChoice(Session, _store);
        foreach (var station in Session.Stations)
        {
            try
            {
                choice.Refusals.Clear();
                if (choice.Default(station) is { } calibration)
                {
                    _calibrations[station.Spec.Ap] = calibration;
                    foreach (var warning in DoubtsOf(calibration))
                    {
                        _logger.LogWarning("{Surface}: {Warning}", station.Spec.Name, warning);
                    }
                }
                else if (choice.Refusals is [var reason, ..])
                {
                    _logger.LogWarning("{Surface} starts without a calibration. {Reason}", station.Spec.Name, reason);
                }
            }
            catch (InputException e)
            {
                _logger.LogWarning("{Surface} starts without a calibration. {Reason}", station.Spec.Name, e.Message);
            }
        }
    }
}
