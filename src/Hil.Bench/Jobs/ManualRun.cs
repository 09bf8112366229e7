using Hil.Bench.Measuring;
using Hil.Bench.Procedures;
using Hil.Bench.Running;
using Hil.Bench.Stations;
using Hil.Bench.Store;
using Hil.Calibration.Results;
using Microsoft.Extensions.Logging;

namespace Hil.Bench.Jobs;

/// <summary>
/// The run that collects readings asked for by hand. It stays open for as long as they are of the same station and have
/// the same name.
/// </summary>
internal sealed class ManualRun(
    BenchSession session,
    RunStore store,
    ILogger logger,
    Func<IReadOnlyDictionary<int, SurfaceCalibration>> calibrations
)
{
    private OpenRun? _open;

    /// <summary>The id of the open run. There must be one.</summary>
    public string Id => _open!.Journal.Run.Id;

    /// <summary>The open run's recorder, or that of a new run if the station or the name differs.</summary>
    public async Task<BatchRecorder> RecorderAsync(
        ProcedureRequest request,
        RunSettings settings,
        CancellationToken cancellationToken
    )
    {
        if (_open is { } open && open.Station == request.Station && open.Name == settings.Name)
        {
            return open.Recorder;
        }

        End();
        var runRequest = new RunRequest(session, store, settings, calibrations());
        var journal = BenchRunner.Begin(runRequest, RunKind.Other, cancellationToken);
        var context = new RunContext(session, settings, journal, logger, progress: null);
        var recorder = new BatchRecorder(context, request.Station, request.Gate);
        _open = new OpenRun(journal, new CorrectionNotes(session, journal), recorder, request.Station, settings.Name);
        await recorder.PrepareAsync([], cancellationToken).ConfigureAwait(false);
        return recorder;
    }

    /// <summary>Completes the open run, if there is one.</summary>
    public void End()
    {
        if (Interlocked.Exchange(ref _open, null) is not { } open)
        {
            return;
        }

        open.Corrections.Dispose();
        using var journal = open.Journal;
        journal.End(RunStatus.Completed);
    }

    private sealed record OpenRun(
        RunJournal Journal,
        CorrectionNotes Corrections,
        BatchRecorder Recorder,
        Station Station,
        string? Name
    );
}
