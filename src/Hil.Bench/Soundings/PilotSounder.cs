using System.Numerics;
using System.Runtime.CompilerServices;
using Hil.Bench.Running;
using Hil.Bench.Stations;
using Hil.Bench.Store;
using Hil.Core.Channels;
using Hil.Core.LinearAlgebra;
using Hil.Core.Pilots;
using Hil.Core.Surfaces;
using Hil.Drivers;
using Hil.Drivers.Fleets;
using Hil.Drivers.Radios;
using Hil.Drivers.Receivers;
using Hil.Drivers.Sweeps;
using static System.FormattableString;

namespace Hil.Bench.Soundings;

/// <summary>
/// Measures the channels of all streams at once, from their orthogonal pilots in one capture of an IQ receiver. A
/// damaged capture is taken again.
/// </summary>
/// <param name="canSilence">
/// Whether the UAVs can be switched off, so that the receiver's own noise can be measured.
/// </param>
internal sealed class PilotSounder(RunContext context, Station station, PilotFrame frame, bool canSilence) : ISounder
{
    /// <summary>If half of all captures are damaged, so many fail in a row once in four thousand patterns.</summary>
    private const int Attempts = 12;

    /// <summary>More noise than before is accepted once so many captures in a row have shown it.</summary>
    private const int NoisyAttempts = 3;

    private readonly CaptureValidator _validator = new(frame);
    private readonly Surface _surface = station.Spec.Surface;
    private readonly TimeSpan _captureTime = CaptureTiming.Duration(context.Bench, station.Spec, usesPilots: true);

    public bool HasPhase => true;

    private string ReceiverName => station.Receiver.Name;

    /// <summary>
    /// Whether the station measures by pilots. One with a switch, and a stand-in, uses a tone instead.
    /// </summary>
    public static bool Suits(Station station) =>
        station is { Receiver: IIqReceiver, Switch: null, Spec.IsStandIn: false };

    public async Task<Chunk?> MeasureBaselineAsync(CancellationToken cancellationToken)
    {
        if (!canSilence)
        {
            return null;
        }

        var off = Pattern.Uniform(_surface.ElementCount, 0);
        var samples = await CaptureAsync(off, cancellationToken).ConfigureAwait(false);
        for (var attempt = 1; _validator.FindDamage(samples) is { } fault; attempt++)
        {
            await HandleFaultAsync(fault, attempt, cancellationToken).ConfigureAwait(false);
            samples = await CaptureAsync(off, cancellationToken).ConfigureAwait(false);
        }

        var power = _validator.BandPower(samples);
        return new Chunk(new ChunkKey(Phase.Noise, station.Spec.Ap, 0), [off], [Math.Sqrt(power)], _surface.Frequency)
        {
            Coherence = Coherence.PowerOnly,
            Disturbance = power,
            RawCaptures = LastRawCapture(),
        };
    }

    public async Task<double[]> PowersAsync(Pattern[] patterns, CancellationToken cancellationToken)
    {
        var powers = new double[patterns.Length];
        for (var i = 0; i < powers.Length; i++)
        {
            var samples = await CaptureAsync(patterns[i], cancellationToken).ConfigureAwait(false);
            powers[i] = ComplexSpans.Inner(samples, samples).Real;
        }

        return powers;
    }

    public TimeSpan AirTime(int patterns) => patterns * (ListFor(patterns)?.Step ?? _captureTime);

    public async IAsyncEnumerable<Capture> SoundAsync(
        IReadOnlyList<(ChunkKey Key, Pattern Pattern)> patterns,
        TimeSpan time,
        [EnumeratorCancellation] CancellationToken cancellationToken
    )
    {
        await station.Tone.TuneReceiverAsync(_surface.Frequency, cancellationToken).ConfigureAwait(false);
        var list = ListFor(patterns.Count);
        foreach (var block in patterns.Chunk(list?.LargestBlock ?? 1))
        {
            Complex[][] captures = list is null
                ? [await CaptureAsync(block[0].Pattern, cancellationToken).ConfigureAwait(false)]
                : await list.CaptureAsync([.. block.Select(entry => station.ToPins(entry.Pattern))], cancellationToken)
                    .ConfigureAwait(false);
            foreach (var ((key, pattern), samples) in block.Zip(captures))
            {
                yield return await ReadAsync(key, pattern, samples, cancellationToken).ConfigureAwait(false);
            }
        }
    }

    /// <summary>Captures in list mode, where the bench can and there are enough patterns; otherwise null.</summary>
    private CaptureList? ListFor(int patterns) =>
        station.Spec.HasTriggerCable && patterns >= CaptureTiming.ShortestList
            ? CaptureList.TryCreate(station.Controller, station.Receiver, _validator.CaptureLength)
            : null;

    /// <summary>What these samples say, or those of a new capture if they cannot be used.</summary>
    private async Task<Capture> ReadAsync(
        ChunkKey key,
        Pattern pattern,
        Complex[] samples,
        CancellationToken cancellationToken
    )
    {
        var drive = pattern.ToDrives(_surface.WireLevels).Sum(level => level * level);
        var reading = _validator.Read(samples, drive);
        for (var attempt = 1; reading.Fault is { } fault; attempt++)
        {
            await HandleFaultAsync(fault, attempt, cancellationToken).ConfigureAwait(false);
            samples = await CaptureAsync(pattern, cancellationToken).ConfigureAwait(false);
            reading = _validator.Read(samples, drive);
        }

        if (_validator.SawDistortion)
        {
            context.Note(
                $"{ReceiverName}: the pilots are distorted alike in both frames, and the rates count that as noise. "
                    + "The receiver may be overdriven, or the band wider than the channel is flat.",
                warning: true
            );
        }

        var estimate = reading.Estimate;
        var chunk = new Chunk(key, [pattern], estimate?.Channels ?? new Complex[frame.StreamCount], _surface.Frequency)
        {
            Coherence = Coherence.WithinCapture,
            Disturbance = estimate?.Disturbance ?? _validator.BandPower(samples),
            RawCaptures = LastRawCapture(),
        };
        return new Capture(chunk, estimate?.Data);
    }

    /// <summary>Names the fault and does what may cure it, before the capture is taken again.</summary>
    /// <exception cref="DeviceException">It will not go away.</exception>
    private async Task HandleFaultAsync(CaptureFault fault, int attempt, CancellationToken cancellationToken)
    {
        if (fault == CaptureFault.Inverted)
        {
            throw new DeviceException(ReceiverName, $"a capture {fault.Problem}.", cure: fault.Cure);
        }

        if (attempt >= Attempts)
        {
            throw new DeviceException(
                ReceiverName,
                Invariant($"{Attempts} captures in a row could not be used; the last {fault.Problem}."),
                cure: fault.Cure
            );
        }

        context.Note($"{ReceiverName}: a capture {fault.Problem}. Such captures are taken again.", warning: true);
        if (fault == CaptureFault.Noisy && attempt >= NoisyAttempts)
        {
            context.Note($"{ReceiverName}: the disturbance has risen. {fault.Cure}", warning: true);
            _validator.ForgetNoise();
        }

        if (
            fault == CaptureFault.Clipped
            && station.Receiver is IAttenuatingReceiver receiver
            && await receiver.AttenuateAsync(cancellationToken).ConfigureAwait(false) is { } db
        )
        {
            context.Note(Invariant($"{ReceiverName}: its attenuation is raised to {db:0} dB."));
            _validator.ForgetNoise();
        }
    }

    private RawCapture[] LastRawCapture() => [.. station.Receiver.TakeRawCaptures().TakeLast(1)];

    /// <summary>A capture during which the transmitters dropped out is taken again.</summary>
    private async Task<Complex[]> CaptureAsync(Pattern pattern, CancellationToken cancellationToken)
    {
        await station.Tone.TuneReceiverAsync(_surface.Frequency, cancellationToken).ConfigureAwait(false);
        for (var attempt = 0; attempt < Attempts; attempt++)
        {
            var restarts = await CountFleetRestartsAsync(cancellationToken).ConfigureAwait(false);
            var samples = await station
                .MeasureWithPatternAsync(
                    pattern,
                    () => ((IIqReceiver)station.Receiver).CaptureAsync(_validator.CaptureLength, cancellationToken),
                    cancellationToken
                )
                .ConfigureAwait(false);
            if (await CountFleetRestartsAsync(cancellationToken).ConfigureAwait(false) == restarts)
            {
                return samples;
            }
        }

        throw new DeviceException(
            context.Session.Fleet!.Name,
            Invariant($"it dropped out during {Attempts} captures in a row.")
        );
    }

    private Task<int> CountFleetRestartsAsync(CancellationToken cancellationToken) =>
        (context.Session.Fleet as IPilotFleet)?.CountRestartsAsync(cancellationToken) ?? Task.FromResult(0);
}
