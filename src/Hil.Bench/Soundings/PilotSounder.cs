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
/// An IQ receiver hears the orthogonal pilots of all streams in one capture. A damaged one is taken again.
/// </summary>
/// <param name="canSilence">
/// Whether the UAVs can be switched off, so that the receiver's own noise can be measured.
/// </param>
internal sealed class PilotSounder(RunContext context, Station station, PilotFrame frame, bool canSilence) : ISounder
{
    /// <summary>If half of all captures are damaged, so many fail in a row once in four thousand patterns.</summary>
    private const int Attempts = 12;

    /// <summary>More noise than before is believed once so many captures in a row have shown it.</summary>
    private const int NoisyAttempts = 3;

    private readonly CaptureScreen _screen = new(frame);
    private readonly Surface _surface = station.Spec.Surface;
    private readonly TimeSpan _pace = CapturePace.Of(context.Bench, station.Spec, hearsPilots: true);

    public bool HasPhase => true;

    private string Receiver => station.Receiver.Name;

    public async Task<Chunk?> MeasureBaselineAsync(CancellationToken cancellationToken)
    {
        if (!canSilence)
        {
            return null;
        }

        var off = Pattern.Uniform(_surface.ElementCount, 0);
        var samples = await CaptureAsync(off, cancellationToken).ConfigureAwait(false);
        for (var attempt = 1; _screen.Damage(samples) is { } fault; attempt++)
        {
            await RespondAsync(fault, attempt, cancellationToken).ConfigureAwait(false);
            samples = await CaptureAsync(off, cancellationToken).ConfigureAwait(false);
        }

        var power = _screen.BandPower(samples);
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

    public TimeSpan AirTime(int patterns) => patterns * (ListFor(patterns)?.Step ?? _pace);

    public async IAsyncEnumerable<Capture> SoundAsync(
        IReadOnlyList<(ChunkKey Key, Pattern Pattern)> patterns,
        TimeSpan time,
        [EnumeratorCancellation] CancellationToken cancellationToken
    )
    {
        await station.TuneAsync(_surface.Frequency, cancellationToken).ConfigureAwait(false);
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

    private CaptureList? ListFor(int patterns) =>
        station.Spec.HasTriggerCable && patterns >= CapturePace.ShortestList
            ? CaptureList.TryCreate(station.Controller, station.Receiver, _screen.CaptureLength)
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
        var (heard, fault) = _screen.Read(samples, drive);
        for (var attempt = 1; fault is not null; attempt++)
        {
            await RespondAsync(fault, attempt, cancellationToken).ConfigureAwait(false);
            samples = await CaptureAsync(pattern, cancellationToken).ConfigureAwait(false);
            (heard, fault) = _screen.Read(samples, drive);
        }

        if (_screen.SawDistortion)
        {
            context.Note(
                $"{Receiver}: the pilots are distorted alike in both frames, and the rates count that as noise. "
                    + "The receiver may be overdriven, or the band wider than the channel is flat.",
                warning: true
            );
        }

        var chunk = new Chunk(key, [pattern], heard?.Channels ?? new Complex[frame.StreamCount], _surface.Frequency)
        {
            Coherence = Coherence.WithinCapture,
            Disturbance = heard?.Disturbance ?? _screen.BandPower(samples),
            RawCaptures = LastRawCapture(),
        };
        return new Capture(chunk, heard?.Data);
    }

    /// <summary>Names the fault and does what may cure it, before the capture is taken again.</summary>
    /// <exception cref="DeviceException">It will not go away.</exception>
    private async Task RespondAsync(CaptureFault fault, int attempt, CancellationToken cancellationToken)
    {
        if (fault == CaptureFault.Inverted)
        {
            throw new DeviceException(Receiver, $"a capture {fault.Problem}.", cure: fault.Cure);
        }

        if (attempt >= Attempts)
        {
            throw new DeviceException(
                Receiver,
                Invariant($"{Attempts} captures in a row could not be used; the last {fault.Problem}."),
                cure: fault.Cure
            );
        }

        context.Note($"{Receiver}: a capture {fault.Problem}. Such captures are taken again.", warning: true);
        if (fault == CaptureFault.Noisy && attempt >= NoisyAttempts)
        {
            context.Note($"{Receiver}: the disturbance has risen. {fault.Cure}", warning: true);
            _screen.ForgetNoise();
        }

        if (
            fault == CaptureFault.Clipped
            && station.Receiver is IAttenuatingReceiver receiver
            && await receiver.AttenuateAsync(cancellationToken).ConfigureAwait(false) is { } db
        )
        {
            context.Note(Invariant($"{Receiver}: its attenuation is raised to {db:0} dB."));
            _screen.ForgetNoise();
        }
    }

    private RawCapture[] LastRawCapture() => [.. station.TakeRawCaptures().TakeLast(1)];

    /// <summary>A capture during which the transmitters dropped out is taken again.</summary>
    private async Task<Complex[]> CaptureAsync(Pattern pattern, CancellationToken cancellationToken)
    {
        await station.TuneAsync(_surface.Frequency, cancellationToken).ConfigureAwait(false);
        for (var attempt = 0; attempt < Attempts; attempt++)
        {
            var restarts = await CountFleetRestartsAsync(cancellationToken).ConfigureAwait(false);
            var samples = await station
                .MeasureWithPatternAsync(
                    pattern,
                    () => ((IIqReceiver)station.Receiver).CaptureAsync(_screen.CaptureLength, cancellationToken),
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
