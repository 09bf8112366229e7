using Hil.Bench.Calibrating;
using Hil.Bench.Flights;
using Hil.Bench.Stations;
using Hil.Bench.Store;
using Hil.Core.Channels.Files;
using Hil.Core.Input;
using Microsoft.Extensions.Logging;

namespace Hil.Bench.Running;

/// <summary>Runs a procedure on an open bench and records it. However it ends, the bench is left safe.</summary>
public sealed class BenchRunner(BenchSession session, RunStore store, ILogger logger, IProgress<RunProgress>? progress = null)
{
    /// <summary>What a calibration with these settings would take. It times a few exchanges, and records nothing.</summary>
    public static async Task<CalibrationForecast> ForecastAsync(BenchSession session, RunSettings settings, CancellationToken cancellationToken)
    {
        settings.Validate(session.Bench);
        var stations = CalibrationProcedure.Chosen(session, settings, except: []);
        return CalibrationForecast.Sum(
            await Task.WhenAll(stations.Select(station => CalibrationProcedure.ForecastAsync(session.Bench, settings, station, cancellationToken)))
        );
    }

    /// <exception cref="InputException">The bench cannot do what the settings ask. No run is recorded.</exception>
    public async Task<StoredRun> StartAsync(RunSettings settings, CancellationToken cancellationToken)
    {
        var bench = session.Bench;
        settings.Validate(bench);
        if (settings.Kind == RunKind.Run)
        {
            FlightLoop.RequirePossible(session, settings);
        }

        var calibrations = StoredCalibrations.Find(session, store, settings);
        foreach (var station in Calibrates(settings) ? CalibrationProcedure.Chosen(session, settings, except: calibrations.Keys) : [])
        {
            // Only to refuse now what could not be carried out later.
            CalibrationProcedure.Plan(bench, settings, station, station.Receiver.Capabilities.Coherence, int.MaxValue);
        }

        var origin = new RunOrigin(bench.Source, bench.Files, StoredJson.Write(settings));
        using var journal = RunJournal.Begin(
            store,
            settings.Kind,
            settings.Name ?? bench.Name,
            bench.Scenario.Seed,
            origin,
            session.Devices,
            calibrations
        );
        return await RecordAsync(journal, settings, cancellationToken);
    }

    /// <summary>Continues a run from its last committed chunk. The session must be of <see cref="Files.BenchFile.Of"/> that run.</summary>
    /// <remarks>A custom rule or pattern designer is code and is not stored, so a run that used one goes on with the built-in.</remarks>
    /// <exception cref="InputException">The run is complete, or a device is not the one that it began with.</exception>
    public async Task<StoredRun> ResumeAsync(StoredRun run, CancellationToken cancellationToken)
    {
        RequireResumable(run);
        RequireSameBench(run);
        using var journal = RunJournal.Reopen(store, run.Id);
        return await RecordAsync(journal, RunSettings.Of(run), cancellationToken);
    }

    internal static void RequireResumable(StoredRun run)
    {
        var reason = run.Summary() switch
        {
            { Status: RunStatus.Completed } => "is complete; there is nothing to resume",
            { Status: RunStatus.Running } => "is being recorded now",
            _ => null,
        };
        if (reason is not null)
        {
            throw new InputException($"Run {run.Id} {reason}.");
        }
    }

    private static bool Calibrates(RunSettings settings) =>
        settings is { Kind: RunKind.Calibration } or { Kind: RunKind.Run, Calibrate: true, IgnoreCalibration: false };

    private void KeepChannelFile(StoredRun run)
    {
        var isSimulated = session.Bench.Stations.Any(station => station.IsSimulated);
        if (isSimulated && session.Bench.Scenario.Channel is IChannelFile file && !File.Exists(run.ChannelPath))
        {
            TextFile.Write(run.ChannelPath, copy =>
            {
                using var original = File.OpenRead(file.Path);
                original.CopyTo(copy);
            });
        }
    }

    private void RequireSameBench(StoredRun run)
    {
        var (origin, bench) = (run.Origin(), session.Bench);
        if (origin.Files[origin.Bench] != bench.Files[bench.Source] || run.Summary().Seed != bench.Scenario.Seed)
        {
            throw new InputException($"Run {run.Id} began with another bench file or seed; hil resume opens the bench as the run stored it.");
        }

        var now = session.Devices.ToDictionary(device => device.Name, device => device.Identity);
        if (run.Devices().FirstOrDefault(device => now.GetValueOrDefault(device.Name) != device.Identity) is { } changed)
        {
            throw new InputException(
                $"{changed.Name}: run {run.Id} began with {UserText.Quote(changed.Identity)}, and this is {UserText.Quote(now.GetValueOrDefault(changed.Name, ""))}; reconnect the same device, or start a new run."
            );
        }
    }

    private async Task<StoredRun> RecordAsync(RunJournal journal, RunSettings settings, CancellationToken cancellationToken)
    {
        var context = new RunContext(session, settings, journal, logger, progress);
        try
        {
            try
            {
                KeepChannelFile(journal.Run);
                context.Report(new RunStarted(journal.Run.Id));
                await session.MakeSafeAsync();
                await PerformAsync(context, cancellationToken);
            }
            finally
            {
                await session.MakeSafeAsync();
            }

            journal.End(RunStatus.Completed);
            return journal.Run;
        }
        catch (Exception e)
        {
            var interrupted = e is OperationCanceledException && cancellationToken.IsCancellationRequested;
            try
            {
                journal.End(interrupted ? RunStatus.Interrupted : RunStatus.Failed, interrupted ? null : e.Message);
            }
            catch (StoreException)
            {
                // On a full disk the run shows as interrupted, since nobody holds it. The first failure is the one to tell.
            }

            throw;
        }
    }

    private static async Task PerformAsync(RunContext context, CancellationToken cancellationToken)
    {
        var settings = context.Settings;
        switch (settings.Kind)
        {
            case RunKind.Check:
                await CalibrationCheck.RunAsync(context, cancellationToken);
                break;
            case RunKind.Calibration:
                await CalibrationProcedure.RunAsync(context, cancellationToken);
                if (context.FirstFault is { } fault)
                {
                    throw new ProcedureException($"Not every surface was calibrated. {fault.Message}", fault);
                }

                break;
            default:
                if (Calibrates(settings) && context.Run.IntervalCount() == 0)
                {
                    await CalibrationProcedure.RunAsync(context, cancellationToken);
                }

                await new FlightLoop(context).RunAsync(cancellationToken);
                break;
        }
    }
}
