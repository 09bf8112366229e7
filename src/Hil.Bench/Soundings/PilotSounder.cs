using System.Numerics;
using System.Runtime.CompilerServices;
using Hil.Bench.Stations;
using Hil.Bench.Store;
using Hil.Core.Channels;
using Hil.Core.Pilots;
using Hil.Core.Surfaces;
using Hil.Drivers.Receivers;

namespace Hil.Bench.Soundings;

/// <summary>An IQ receiver hears the orthogonal pilots of all streams in one capture.</summary>
/// <param name="canSilence">Whether the UAVs can be switched off, so that the receiver's own noise can be measured.</param>
internal sealed class PilotSounder(Station station, PilotFrame frame, bool canSilence) : ISounder
{
    private readonly FrameReceiver _demodulator = new(frame);
    private readonly Surface _surface = station.Spec.Surface;

    public bool HasPhase => true;

    public async Task<Chunk?> MeasureBaselineAsync(CancellationToken cancellationToken)
    {
        if (!canSilence)
        {
            return null;
        }

        var off = Pattern.Uniform(_surface.ElementCount, 0);
        var power = _demodulator.BandPower(await CaptureAsync(off, cancellationToken));
        return new Chunk(new ChunkKey(Phase.Noise, station.Spec.Ap, 0), [off], [Math.Sqrt(power)], _surface.Frequency)
        {
            Coherence = Coherence.PowerOnly,
            Disturbance = power,
        };
    }

    public async IAsyncEnumerable<Capture> SoundAsync(
        IReadOnlyList<(ChunkKey Key, Pattern Pattern)> patterns,
        TimeSpan time,
        [EnumeratorCancellation] CancellationToken cancellationToken
    )
    {
        foreach (var (key, pattern) in patterns)
        {
            var samples = await CaptureAsync(pattern, cancellationToken);
            var heard = _demodulator.Demodulate(samples);
            var chunk = new Chunk(key, [pattern], heard?.Channels ?? new Complex[frame.StreamCount], _surface.Frequency)
            {
                Coherence = Coherence.WithinCapture,
                Disturbance = heard?.Disturbance ?? _demodulator.BandPower(samples),
            };
            yield return new Capture(chunk, heard?.Data);
        }
    }

    private async Task<Complex[]> CaptureAsync(Pattern pattern, CancellationToken cancellationToken)
    {
        await station.TuneAsync(_surface.Frequency, cancellationToken);
        return await station.UnderAsync(
            pattern,
            () => ((IIqReceiver)station.Receiver).CaptureAsync(_demodulator.CaptureLength, cancellationToken),
            cancellationToken
        );
    }
}
