using Hil.Bench.Calibrating;
using Hil.Bench.Jobs;
using Hil.Bench.Procedures;
using Hil.Bench.Stations;
using Hil.Bench.Store;
using Hil.Calibration.Results;
using Hil.Core.Channels.Files;
using Hil.Core.Input;
using Hil.Drivers;
using Hil.Drivers.Turntables;
using Microsoft.Extensions.Logging;

namespace Hil.Bench.Running;

/// <summary>Runs a procedure on an open bench and records it. However it ends, the bench is left safe.</summary>
public sealed class BenchRunner(
    BenchSession session,
    RunStore store,
    ILogger logger,
    IProgress<RunProgress>? progress = null
)
{
    /// <summary>What it can run. Default: the procedures of this release.</summary>
    public ProcedureRegistry Procedures { get; init; } = ProcedureRegistry.BuiltIn;

    /// <summary>By AP. When set, these are used and no others are looked for.</summary>
    internal IReadOnlyDictionary<int, SurfaceCalibration>? CalibrationsInForce { get; init; }

    /// <summary>
    /// What a calibration with these settings would take. It times a few exchanges, and records nothing.
    /// </summary>
    public static async Task<CalibrationForecast> ForecastAsync(
        BenchSession session,
        RunSettings settings,
        CancellationToken cancellationToken
    )
    {
        settings.Validate(session.Bench);
        var stations = CalibrationProcedure.ChosenStations(session, settings, except: []);
        var forecasts = stations.Select(station =>
            CalibrationProcedure.ForecastAsync(session.Bench, settings, station, cancellationToken)
        );
        return CalibrationForecast.Sum(await Task.WhenAll(forecasts).ConfigureAwait(false));
    }

    /// <summary>Runs the procedure that the settings name, and returns its run once that is complete.</summary>
    /// <exception cref="InputException">The bench cannot do what the settings ask. No run is recorded.</exception>
    public async Task<StoredRun> StartAsync(RunSettings settings, CancellationToken cancellationToken)
    {
        var (procedure, request) = Check(settings);
        using var journal = Begin(request, procedure.Kind, cancellationToken);
        return await RecordAsync(procedure, journal, request.Settings, cancellationToken).ConfigureAwait(false);
    }

    /// <summary>
    /// Continues a run from its last committed chunk. The session must be of <see cref="Files.BenchFile.Of"/> that run.
    /// </summary>
    /// <remarks>
    /// A custom rule or pattern designer is code and is not stored, so a run that used one goes on with the built-in.
    /// </remarks>
    /// <exception cref="InputException">The run is complete, or a device is not the one that it began with.</exception>
    public async Task<StoredRun> ResumeAsync(StoredRun run, CancellationToken cancellationToken)
    {
        RequireResumable(run);
        var procedure = Procedures.Get(run.Summary().Procedure);
        RequireSameBench(run);
        using var journal = RunJournal.Reopen(store, run.Id);
        return await RecordAsync(procedure, journal, RunSettings.Of(run), cancellationToken).ConfigureAwait(false);
    }

    internal static void RequireResumable(StoredRun run)
    {
        var reason = run.Summary() switch
        {
            { Status: RunStatus.Completed } => "is complete; there is nothing to resume",
            { Status: RunStatus.Running } => "is being recorded now",
            { Procedure: ManualControl.ProcedureName } =>
                "holds readings that were asked for one by one; there is nothing to resume",
            _ => null,
        };
        if (reason is not null)
        {
            throw new InputException($"Run {run.Id} {reason}.");
        }
    }

    /// <summary>Refuses what this bench cannot do. Nothing is sent or recorded.</summary>
    private (Procedure Procedure, RunRequest Request) Check(RunSettings settings)
    {
        var procedure = Procedures.Get(settings.ProcedureName);
        procedure.Validate(settings, session.Bench);
        IReadOnlyDictionary<int, SurfaceCalibration> calibrations = new Dictionary<int, SurfaceCalibration>();
        if (procedure.UsesCalibrations(settings))
        {
            calibrations = CalibrationsInForce
                ?? procedure.ChooseCalibrations(new CalibrationChoice(session, store), settings);
        }

        var request = new RunRequest(session, store, settings with { Kind = procedure.Kind }, calibrations);
        procedure.Check(request);
        return (procedure, request);
    }

    /// <summary>Records a new run in the store, with all that a resume will need.</summary>
    internal static RunJournal Begin(RunRequest request, RunKind kind, CancellationToken cancellationToken)
    {
        PatternBatch UnlessCancelled(PatternBatch batch)
        {
            cancellationToken.ThrowIfCancellationRequested();
            return batch;
        }

        var bench = request.Session.Bench;
        var settings = request.Settings;
        var origin = new RunOrigin(bench.Source, bench.Files, StoredJson.Write(settings))
        {
            Procedure = kind == RunKind.Other ? settings.ProcedureName : null,
            Patterns = settings.Patterns?.Select(UnlessCancelled) ?? [],
        };
        var calibrations = request.Calibrations.ToDictionary(
            entry => entry.Key,
            entry => CalibrationFile.ToJson(entry.Value)
        );
        return RunJournal.Begin(
            request.Store,
            kind,
            settings.Name ?? bench.Name,
            bench.Scenario.Seed,
            origin,
            request.Session.Devices,
            calibrations
        );
    }

    private void NoteControllerCaveats(RunContext context)
    {
        foreach (var controller in session.Stations.Select(station => station.Controller))
        {
            if (controller.Capabilities.Caveat is { } caveat)
            {
                context.Note($"{controller.Name}: {caveat}", warning: true);
            }
        }
    }

    private void CopyChannelFileIntoRun(StoredRun run)
    {
        var isSimulated = session.Bench.Stations.Any(station => station.IsSimulated);
        if (isSimulated && session.Bench.Scenario.Channel is IChannelFile file && !File.Exists(run.ChannelPath))
        {
            TextFile.Write(run.ChannelPath, copy =>
            {
                using var original = TextFile.OpenShared(file.Path);
                original.CopyTo(copy);
            });
        }
    }

    private void RequireSameBench(StoredRun run)
    {
        var origin = run.Origin();
        var bench = session.Bench;
        if (origin.Files[origin.Bench] != bench.Files[bench.Source] || run.Summary().Seed != bench.Scenario.Seed)
        {
            throw new InputException(
                $"Run {run.Id} began with another bench file or seed; hil resume opens the bench as the run stored it."
            );
        }

        var identities = session.Devices.ToDictionary(device => device.Name, device => device.Identity);
        var changed = run.Devices()
            .FirstOrDefault(device => identities.GetValueOrDefault(device.Name) != device.Identity);
        if (changed is not null)
        {
            throw new InputException(
                $"{changed.Name}: run {run.Id} began with {UserText.Quote(changed.Identity)}, "
                    + $"and this is {UserText.Quote(identities.GetValueOrDefault(changed.Name, ""))}; "
                    + "reconnect the same device, or start a new run."
            );
        }
    }

    /// <summary>
    /// Parks the turntables, unless a device has failed: somebody may then be at the bench, or a cable may be caught.
    /// The run is complete whether or not this works.
    /// </summary>
    private async Task ParkAsync(RunContext context, CancellationToken cancellationToken)
    {
        if (context.FirstFault is not null)
        {
            return;
        }

        foreach (var table in session.OpenDevices.Select(open => open.Device).OfType<IReferenceableTurntable>())
        {
            try
            {
                await table.ParkAsync(cancellationToken).ConfigureAwait(false);
            }
            catch (Exception e) when (e is DeviceException or OperationCanceledException)
            {
                logger.LogWarning("{Device} was not parked: {Fault}", table.Name, e.Message);
            }
        }
    }

    private async Task<StoredRun> RecordAsync(
        Procedure procedure,
        RunJournal journal,
        RunSettings settings,
        CancellationToken cancellationToken
    )
    {
        var context = new RunContext(session, settings, journal, logger, progress);
        try
        {
            try
            {
                using var corrections = new CorrectionNotes(session, journal);
                CopyChannelFileIntoRun(journal.Run);
                context.Report(new RunStarted(journal.Run.Id));
                NoteControllerCaveats(context);
                await session.MakeSafeAsync().ConfigureAwait(false);
                await procedure.PerformAsync(context, cancellationToken).ConfigureAwait(false);
            }
            finally
            {
                await session.MakeSafeAsync().ConfigureAwait(false);
            }

            journal.End(RunStatus.Completed);
            await ParkAsync(context, cancellationToken).ConfigureAwait(false);
            return journal.Run;
        }
        catch (Exception e)
        {
            var isInterrupted = e is OperationCanceledException && cancellationToken.IsCancellationRequested;
            TryEnd(journal, isInterrupted ? RunStatus.Interrupted : RunStatus.Failed, isInterrupted ? null : e.Message);
            throw;
        }
    }

    private static void TryEnd(RunJournal journal, RunStatus status, string? message)
    {
        try
        {
            journal.End(status, message);
        }
        catch (StoreException)
        {
            // On a full disk the run shows as interrupted, since nobody holds it. The first failure is the one to
            // report.
        }
    }
}
