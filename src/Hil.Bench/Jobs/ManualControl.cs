using System.Collections.Concurrent;
using Hil.Bench.Measuring;
using Hil.Bench.Procedures;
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
    private readonly ManualRun _run = new(session, store, logger, calibrations);

    // The station whose RF has been switched on by hand, if any.
    private volatile Station? _radiating;
    private long _lastUseTimestamp;

    public bool IsRfOn => _radiating is not null;

    /// <summary>Whether it was used within <see cref="LongestIdle"/>.</summary>
    public bool IsInUse
    {
        get
        {
            var lastUse = Interlocked.Read(ref _lastUseTimestamp);
            return lastUse != 0 && store.Clock.GetElapsedTime(lastUse) <= LongestIdle;
        }
    }

    public bool IsRfLeftOnIdle => IsRfOn && !IsInUse;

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
            station.Tone.IsControllable ? _radiating == station : null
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

        if (isRfOn == true && !station.Tone.IsControllable)
        {
            throw new InputException($"{station.Spec.Name} has no source in the bench file, so RF cannot be switched.");
        }

        station.Positioner.RequireReach(direction is { } wanted ? [wanted] : []);
        station.Ports.RequireCalibrationPort();
        session.Bench.Limits.RequireInBand(station.Spec.Name, (frequency ?? FrequencyOf(station)).Hertz);
        await SafeOnFailureAsync(async () =>
            {
                var wasOn = _radiating == station;
                var staysOn = isRfOn ?? wasOn;
                if (staysOn != wasOn)
                {
                    await SwitchOffAsync(cancellationToken).ConfigureAwait(false);
                }

                if (direction is { } target)
                {
                    _positions[station] = null;
                    await station.Positioner.TurnToAsync(target, cancellationToken).ConfigureAwait(false);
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
                if (_radiating != station)
                {
                    await SwitchOffAsync(cancellationToken).ConfigureAwait(false);
                }

                var recorder = await _run.RecorderAsync(request, settings, cancellationToken).ConfigureAwait(false);
                chunks = await MeasureAsync(recorder, request, batch, position, cancellationToken)
                    .ConfigureAwait(false);
                if (_radiating == station)
                {
                    await station.Tone.SwitchOnAsync(FrequencyOf(station), cancellationToken).ConfigureAwait(false);
                }
                else
                {
                    await station.Tone.SwitchOffAsync(cancellationToken).ConfigureAwait(false);
                }
            })
            .ConfigureAwait(false);
        return (_run.Id, chunks);
    }

    public async Task SwitchOffAsync(CancellationToken cancellationToken)
    {
        if (_radiating is { } station)
        {
            await station.Tone.SwitchOffAsync(cancellationToken).ConfigureAwait(false);
        }

        _radiating = null;
    }

    /// <summary>Ends the open run, if there is one. The next reading begins another.</summary>
    public void EndRun() => _run.End();

    /// <summary>To be called when the bench has been made safe by others.</summary>
    public void Reset()
    {
        _radiating = null;
        _positions.Clear();
    }

    /// <summary>Measures the batch, and leaves its last pattern latched.</summary>
    private static async Task<Chunk[]> MeasureAsync(
        BatchRecorder recorder,
        ProcedureRequest request,
        PatternBatch batch,
        Direction? position,
        CancellationToken cancellationToken
    )
    {
        var isPlainReading = batch is { Patterns.Count: 1, Frequencies.Count: 1, Direction: null, Port: null };
        if (isPlainReading && request.Gate is null)
        {
            return
            [
                await recorder
                    .ReadOneAsync(batch.Patterns[0], position, batch.Frequencies[0], cancellationToken)
                    .ConfigureAwait(false),
            ];
        }

        var chunks = await recorder
            .MeasureAsync(batch with { Direction = position }, cancellationToken)
            .ToArrayAsync(cancellationToken)
            .ConfigureAwait(false);
        static Task<bool> MeasureNothing() => Task.FromResult(true);
        await request
            .Station.MeasureWithPatternAsync(batch.Patterns[^1], MeasureNothing, cancellationToken)
            .ConfigureAwait(false);
        return chunks;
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
        _radiating = station;
        await station.Ports.SelectCalibrationAntennaAsync(cancellationToken).ConfigureAwait(false);
        await station.Tone.SwitchOnAsync(frequency, cancellationToken).ConfigureAwait(false);

        // An analyser that was made safe sends again only from its next reading.
        await station.Receiver.ReadAsync(cancellationToken).ConfigureAwait(false);
    }

    private async Task SafeOnFailureAsync(Func<Task> work)
    {
        try
        {
            await work().ConfigureAwait(false);
            Interlocked.Exchange(ref _lastUseTimestamp, store.Clock.GetTimestamp());
        }
        catch
        {
            await session.MakeSafeAsync().ConfigureAwait(false);
            Reset();
            EndRun();
            throw;
        }
    }
}
