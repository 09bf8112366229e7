using System.Collections.Concurrent;
using Hil.Bench.Measuring;
using Hil.Bench.Procedures;
using Hil.Bench.Running;
using Hil.Bench.Stations;
using Hil.Bench.Store;
using Hil.Calibration.Results;
using Hil.Core.Input;
using Hil.Core.Surfaces;
using Hil.Drivers;
using Microsoft.Extensions.Logging;
using UnitsNet;

namespace Hil.Bench.Jobs;

/// <summary>
/// The bench between jobs: the table, the frequency and RF set by hand, and readings asked for one by one. Those go
/// into a run of their own. The caller holds the bench during every call but <see cref="DescribeAsync"/> and
/// <see cref="Reset"/>.
/// </summary>
internal sealed class ManualControl(
    BenchSession session,
    RunStore store,
    ILogger logger,
    Func<IReadOnlyDictionary<int, SurfaceCalibration>> calibrations
)
{
    public const string ProcedureName = "manual";

    /// <summary>RF that nobody has used for this long is switched off.</summary>
    public static readonly TimeSpan LongestIdle = TimeSpan.FromMinutes(10);

    private readonly ConcurrentDictionary<Station, Frequency> _frequencies = new();
    private readonly ConcurrentDictionary<Station, Direction?> _positions = new();
    private volatile Station? _lit;
    private long _lastUse;
    private Recording? _recording;

    public bool IsRfOn => _lit is not null;

    /// <summary>Whether it was used within <see cref="LongestIdle"/>.</summary>
    public bool IsInUse =>
        Interlocked.Read(ref _lastUse) is not 0 and var last && store.Clock.GetElapsedTime(last) <= LongestIdle;

    public bool IsRfForgotten => IsRfOn && !IsInUse;

    /// <param name="mayAsk">
    /// False while the bench is in use. The position is then the last that was read, if nothing has moved since.
    /// </param>
    public async Task<StationSetup> DescribeAsync(Station station, bool mayAsk, CancellationToken cancellationToken)
    {
        var direction = mayAsk
            ? await PositionAsync(station, cancellationToken).ConfigureAwait(false)
            : _positions.GetValueOrDefault(station);

        return new StationSetup(
            direction,
            station.Turntable is not null,
            FrequencyOf(station),
            station.ControlsSource ? _lit == station : null
        );
    }

    /// <summary>What is null stays as it is. Everything is checked before anything is sent.</summary>
    public async Task SetAsync(
        Station station,
        Direction? direction,
        Frequency? frequency,
        bool? isRfOn,
        CancellationToken cancellationToken
    )
    {
        if (direction is not null && station.Turntable is null)
        {
            throw new InputException($"{station.Spec.Name} has no turntable, so its angle cannot be set.");
        }

        if (isRfOn == true && !station.ControlsSource)
        {
            throw new InputException($"{station.Spec.Name} has no source in the bench file, so RF cannot be switched.");
        }

        station.RequireReach(direction is { } wanted ? [wanted] : []);
        station.RequireCalibrationPort();
        session.Bench.Limits.RequireInBand(station.Spec.Name, (frequency ?? FrequencyOf(station)).Hertz);
        await SafeOnFailureAsync(async () =>
            {
                var wasOn = _lit == station;
                var staysOn = isRfOn ?? wasOn;
                if (staysOn != wasOn)
                {
                    await SwitchOffAsync(cancellationToken).ConfigureAwait(false);
                }

                if (direction is { } target)
                {
                    _positions[station] = null;
                    await station.TurnToAsync(target, cancellationToken).ConfigureAwait(false);
                }

                if (staysOn)
                {
                    await SwitchOnAsync(station, frequency ?? FrequencyOf(station), cancellationToken)
                        .ConfigureAwait(false);
                }

                _frequencies[station] = frequency ?? FrequencyOf(station);
            })
            .ConfigureAwait(false);
    }

    /// <summary>
    /// Measures and records. What the batch leaves out is as it was set. Unless RF is on, it is on only for these
    /// readings.
    /// </summary>
    /// <param name="name">Of the run. A name other than the open run's begins a new one.</param>
    public async Task<(string RunId, Chunk[] Chunks)> ReadAsync(
        Station station,
        PatternBatch batch,
        string? name,
        CancellationToken cancellationToken
    )
    {
        var settings = session.Bench.Settings with
        {
            Procedure = ProcedureName,
            Name = name ?? "readings by hand",
            Aps = [station.Spec.Ap],
        };
        settings.Validate(session.Bench);
        batch = batch with { Frequencies = batch.Frequencies is [] ? [FrequencyOf(station)] : batch.Frequencies };
        var request = new ProcedureRequest(session, store, settings);
        var position = batch.Direction ?? await PositionAsync(station, cancellationToken).ConfigureAwait(false);
        request.Require(batch with { Direction = position });
        if (batch.Direction is not null)
        {
            _positions[station] = null;
        }

        Chunk[] chunks = [];
        await SafeOnFailureAsync(async () =>
            {
                if (_lit != station)
                {
                    await SwitchOffAsync(cancellationToken).ConfigureAwait(false);
                }

                var recorder = await RecorderAsync(request, settings, cancellationToken).ConfigureAwait(false);
                if (
                    batch is { Patterns: [var pattern], Frequencies: [var frequency], Direction: null, Port: null }
                    && request.Gate is null
                )
                {
                    chunks =
                    [
                        await recorder
                            .ReadOneAsync(pattern, position, frequency, cancellationToken)
                            .ConfigureAwait(false),
                    ];
                }
                else
                {
                    chunks = await recorder
                        .MeasureAsync(batch with { Direction = position }, cancellationToken)
                        .ToArrayAsync(cancellationToken)
                        .ConfigureAwait(false);
                    await station
                        .MeasureWithPatternAsync(batch.Patterns[^1], () => Task.FromResult(true), cancellationToken)
                        .ConfigureAwait(false);
                }

                await (
                    _lit == station
                        ? station.SwitchSourceOnAsync(FrequencyOf(station), cancellationToken)
                        : station.SwitchSourceOffAsync(cancellationToken)
                ).ConfigureAwait(false);
            })
            .ConfigureAwait(false);
        return (_recording!.Journal.Run.Id, chunks);
    }

    public async Task SwitchOffAsync(CancellationToken cancellationToken)
    {
        await (_lit?.SwitchSourceOffAsync(cancellationToken) ?? Task.CompletedTask).ConfigureAwait(false);
        _lit = null;
    }

    /// <summary>Ends the open run, if there is one. The next reading begins another.</summary>
    public void EndRun()
    {
        var recording = Interlocked.Exchange(ref _recording, null);
        recording?.Corrections.Dispose();
        using var journal = recording?.Journal;
        journal?.End(RunStatus.Completed);
    }

    /// <summary>To be called when the bench has been made safe by others.</summary>
    public void Reset()
    {
        _lit = null;
        _positions.Clear();
    }

    private Frequency FrequencyOf(Station station) =>
        _frequencies.GetValueOrDefault(station, station.Spec.Surface.Frequency);

    private async Task<Direction?> PositionAsync(Station station, CancellationToken cancellationToken)
    {
        try
        {
            _positions[station] = station.Turntable is { } table
                ? await table.ReadPositionAsync(cancellationToken).ConfigureAwait(false)
                : session.Bench.RestingDirection(station.Spec);
        }
        catch (DeviceException)
        {
            _positions[station] = null;
        }

        return _positions.GetValueOrDefault(station);
    }

    private async Task SwitchOnAsync(Station station, Frequency frequency, CancellationToken cancellationToken)
    {
        _lit = station;
        await station.SelectCalibrationAntennaAsync(cancellationToken).ConfigureAwait(false);
        await station.SwitchSourceOnAsync(frequency, cancellationToken).ConfigureAwait(false);

        // An analyser that was made safe sends again only from its next reading.
        await station.Receiver.ReadAsync(cancellationToken).ConfigureAwait(false);
    }

    private async Task<BatchRecorder> RecorderAsync(
        ProcedureRequest request,
        RunSettings settings,
        CancellationToken cancellationToken
    )
    {
        if (_recording is { } open && open.Station == request.Station && open.Name == settings.Name)
        {
            return open.Recorder;
        }

        EndRun();
        var journal = BenchRunner.Begin(
            new RunRequest(session, store, settings, calibrations()),
            RunKind.Other,
            cancellationToken
        );
        var recorder = new BatchRecorder(
            new RunContext(session, settings, journal, logger, null),
            request.Station,
            request.Gate
        );
        _recording = new Recording(
            journal,
            new CorrectionNotes(session, journal),
            recorder,
            request.Station,
            settings.Name
        );
        await recorder.PrepareAsync([], cancellationToken).ConfigureAwait(false);
        return recorder;
    }

    private async Task SafeOnFailureAsync(Func<Task> work)
    {
        try
        {
            await work().ConfigureAwait(false);
            Interlocked.Exchange(ref _lastUse, store.Clock.GetTimestamp());
        }
        catch
        {
            await session.MakeSafeAsync().ConfigureAwait(false);
            Reset();
            EndRun();
            throw;
        }
    }

    private sealed record Recording(
        RunJournal Journal,
        CorrectionNotes Corrections,
        BatchRecorder Recorder,
        Station Station,
        string? Name
    );
}
