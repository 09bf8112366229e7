using System.Numerics;
using System.Runtime.CompilerServices;
using Hil.Bench.Running;
using Hil.Bench.Stations;
using Hil.Bench.Store;
using Hil.Core.Channels;
using Hil.Core.Kernels;
using Hil.Core.Scenarios;
using Hil.Core.Surfaces;
using Hil.Drivers;
using Hil.Drivers.Sweeps;
using static System.FormattableString;

namespace Hil.Bench.Soundings;

/// <summary>
/// Sounds the streams one by one with a tone: through the switch to each stream's antenna, or, for a stand-in,
/// by turning the surface to each stream's direction. Readings are transmissions.
/// </summary>
internal sealed class ToneSounder(RunContext context, Station station, Scenario flightPlan) : ISounder
{
    private const int RangePatterns = 48;
    private const int NoiseReadings = 12;

    /// <summary>A turntable or a relay is slow and wears, so each moves once for so many patterns.</summary>
    private const int LargestBlock = 300;

    private const int Attempts = 3;

    private readonly Surface _surface = station.Spec.Surface;
    private readonly TimeSpan _captureTime = CaptureTiming.Duration(context.Bench, station.Spec, usesPilots: false);

    public bool HasPhase => station.Receiver.Capabilities.Coherence == Coherence.Throughout;

    /// <summary>Every reading is a capture of its own, so a phase that lasts only one capture is no use.</summary>
    private Coherence Coherence => HasPhase ? Coherence.Throughout : Coherence.PowerOnly;

    public static IEnumerable<Direction> DirectionsAt(HallChannel channel, int ap) =>
        channel.ArrivalsAt(ap).Select(wave => Direction.FromCosines(wave.U, wave.V));

    /// <summary>
    /// A stand-in's range gain, or else the scatter of the first stream's readings under one pattern.
    /// </summary>
    public async Task<Chunk?> MeasureBaselineAsync(CancellationToken cancellationToken)
    {
        var isStandIn = station.Spec.IsStandIn;
        Pattern[] patterns = isStandIn
            ? RandomPatterns.For(station, "range gain", RangePatterns)
            : [.. Enumerable.Repeat(RandomPatterns.For(station, "tone noise", 1)[0], NoiseReadings)];
        var readings = await ReadAsync(patterns, [Direction.Broadside], cancellationToken).ConfigureAwait(false);
        var key = new ChunkKey(isStandIn ? Phase.RangeGain : Phase.Noise, station.Spec.Ap, 0);
        return new Chunk(key, patterns, [.. readings.Select(row => row[0])], _surface.Frequency)
        {
            Coherence = Coherence,
            Direction = isStandIn ? Direction.Broadside : null,
        };
    }

    public async Task<double[]> PowersAsync(Pattern[] patterns, CancellationToken cancellationToken) =>
        Array.ConvertAll(
            await ReadAsync(patterns, [Direction.Broadside], cancellationToken).ConfigureAwait(false),
            row => row[0].Power()
        );

    public TimeSpan AirTime(int patterns) => patterns * _captureTime;

    public async IAsyncEnumerable<Capture> SoundAsync(
        IReadOnlyList<(ChunkKey Key, Pattern Pattern)> patterns,
        TimeSpan time,
        [EnumeratorCancellation] CancellationToken cancellationToken
    )
    {
        Direction[] directions = [.. DirectionsAt(HallChannel.At(flightPlan, time), patterns[0].Key.Ap)];
        foreach (var block in patterns.Chunk(LargestBlock))
        {
            var readings = await ReadAsync([.. block.Select(entry => entry.Pattern)], directions, cancellationToken)
                .ConfigureAwait(false);
            foreach (var ((key, pattern), row) in block.Zip(readings))
            {
                yield return new Capture(new Chunk(key, [pattern], row, _surface.Frequency) { Coherence = Coherence });
            }
        }
    }

    /// <summary>The transmissions, by pattern and then stream.</summary>
    /// <param name="directions">
    /// One for each stream that is to be read, from the first. Only a stand-in turns to them.
    /// </param>
    private async Task<Complex[][]> ReadAsync(
        Pattern[] patterns,
        Direction[] directions,
        CancellationToken cancellationToken
    )
    {
        var isStandIn = station.Spec.IsStandIn;
        using var sharedDevices = await station.SharedDevices.AcquireAsync(cancellationToken).ConfigureAwait(false);
        if (isStandIn)
        {
            await station.Ports.SelectCalibrationAntennaAsync(cancellationToken).ConfigureAwait(false);
        }

        await station.Tone.SwitchOnAsync(_surface.Frequency, cancellationToken).ConfigureAwait(false);
        PatternSweep? sweep = null;
        if (patterns.Length >= CaptureTiming.ShortestList && HasPhase)
        {
            sweep = await PatternSweep
                .CreateAsync(station.Controller, station.Receiver, station.Spec.HasTriggerCable, cancellationToken)
                .ConfigureAwait(false);
        }

        // Neighbouring directions in turn keep a turntable's travel short.
        var order = Enumerable
            .Range(0, directions.Length)
            .OrderBy(stream => isStandIn ? directions[stream].Phi.Degrees : stream);
        var byStream = new Complex[directions.Length][];
        foreach (var stream in order)
        {
            if (isStandIn)
            {
                await station.Positioner.TurnToAsync(directions[stream], cancellationToken).ConfigureAwait(false);
            }
            else
            {
                await station
                    .Switch!.SelectAsync(station.Spec.StreamPorts[stream], cancellationToken)
                    .ConfigureAwait(false);
            }

            byStream[stream] = await ReadFreshAsync(patterns, sweep, cancellationToken).ConfigureAwait(false);
        }

        await station.Tone.SwitchOffAsync(cancellationToken).ConfigureAwait(false);
        return
        [
            .. patterns.Select(
                (_, pattern) => Array.ConvertAll(byStream, readings => readings[pattern] / station.Tone.Amplitude)
            ),
        ];
    }

    /// <summary>Reads the patterns again if the tone dropped out, or if the analyser repeated a reading.</summary>
    private async Task<Complex[]> ReadFreshAsync(
        Pattern[] patterns,
        PatternSweep? sweep,
        CancellationToken cancellationToken
    )
    {
        const string Problem = "it gave the very same reading for two different patterns";
        var staleAttempts = 0;
        while (staleAttempts < Attempts)
        {
            var readings = await ReadOnceAsync(patterns, sweep, cancellationToken).ConfigureAwait(false);
            if (!await station.Setup.HeldAsync(cancellationToken).ConfigureAwait(false))
            {
                continue;
            }

            bool IsRepeat(int pattern) =>
                readings[pattern] == readings[pattern - 1]
                && readings[pattern] != 0
                && !patterns[pattern].Equals(patterns[pattern - 1]);
            if (!HasPhase || !Enumerable.Range(1, patterns.Length - 1).Any(IsRepeat))
            {
                return readings;
            }

            staleAttempts++;
            context.Note($"{station.Receiver.Name}: {Problem}. Such readings are taken again.", warning: true);
        }

        throw new DeviceException(
            station.Receiver.Name,
            Invariant($"{Problem}, in {Attempts} attempts."),
            cure: CaptureFault.Stale.Cure
        );
    }

    private async Task<Complex[]> ReadOnceAsync(
        Pattern[] patterns,
        PatternSweep? sweep,
        CancellationToken cancellationToken
    )
    {
        if (sweep is not null)
        {
            var blocks = sweep.MeasureAsync(
                patterns.Select(station.ToPins).Chunk(sweep.LargestBlock),
                cancellationToken
            );
            return DriverChecks.Finite(
                station.Receiver,
                await blocks.SelectMany(block => block).ToArrayAsync(cancellationToken).ConfigureAwait(false)
            );
        }

        var readings = new Complex[patterns.Length];
        for (var pattern = 0; pattern < patterns.Length; pattern++)
        {
            readings[pattern] = await station.ReadAsync(patterns[pattern], cancellationToken).ConfigureAwait(false);
        }

        return readings;
    }
}
