using System.Numerics;
using System.Runtime.CompilerServices;
using Hil.Bench.Stations;
using Hil.Bench.Store;
using Hil.Core.Channels;
using Hil.Core.Randomness;
using Hil.Core.Scenarios;
using Hil.Core.Surfaces;

namespace Hil.Bench.Soundings;

/// <summary>
/// Sounds the streams one by one with a tone: through the switch to each stream's antenna, or, for a stand-in,
/// by turning the surface to each stream's direction. Readings are transmissions.
/// </summary>
internal sealed class ToneSounder(Station station, Scenario flightPlan) : ISounder
{
    private const int RangePatterns = 48;

    private readonly Surface _surface = station.Spec.Surface;

    public bool HasPhase => station.Receiver.Capabilities.Coherence == Coherence.Throughout;

    /// <summary>Every reading is a capture of its own, so a phase that lasts only one capture is no use.</summary>
    private Coherence Coherence => HasPhase ? Coherence.Throughout : Coherence.PowerOnly;

    public static IEnumerable<Direction> DirectionsAt(HallChannel channel, int ap) =>
        channel.ArrivalsAt(ap).Select(wave => Direction.FromCosines(wave.U, wave.V));

    public async Task<Chunk?> MeasureBaselineAsync(CancellationToken cancellationToken)
    {
        if (!station.Spec.IsStandIn)
        {
            return null;
        }

        var (random, top) = (SeededRandom.Create(0, "range gain"), station.Controller.Capabilities.HighestLevel);
        Pattern[] patterns =
        [
            .. Enumerable.Range(0, RangePatterns).Select(_ => new Pattern([.. _surface.FeedDistance.Select(_ => (ushort)(random.Next(2) * top))])),
        ];
        var readings = await ReadAsync(patterns, [Direction.Broadside], cancellationToken);
        return new Chunk(new ChunkKey(Phase.RangeGain, station.Spec.Ap, 0), patterns, [.. readings.Select(row => row[0])], _surface.Frequency)
        {
            Coherence = Coherence,
            Direction = Direction.Broadside,
        };
    }

    public async IAsyncEnumerable<Capture> SoundAsync(
        IReadOnlyList<(ChunkKey Key, Pattern Pattern)> patterns,
        TimeSpan time,
        [EnumeratorCancellation] CancellationToken cancellationToken
    )
    {
        Direction[] directions = [.. DirectionsAt(HallChannel.At(flightPlan, time), patterns[0].Key.Ap)];
        var readings = await ReadAsync([.. patterns.Select(entry => entry.Pattern)], directions, cancellationToken);
        foreach (var ((key, pattern), row) in patterns.Zip(readings))
        {
            yield return new Capture(new Chunk(key, [pattern], row, _surface.Frequency) { Coherence = Coherence });
        }
    }

    /// <summary>By pattern and then stream. A turntable or a relay is slow and wears, so each moves once for all the patterns.</summary>
    private async Task<Complex[][]> ReadAsync(Pattern[] patterns, Direction[] directions, CancellationToken cancellationToken)
    {
        var readings = Array.ConvertAll(patterns, _ => new Complex[directions.Length]);
        using var turn = await station.TakeTurnAsync(cancellationToken);
        if (station.Spec.IsStandIn)
        {
            await station.SelectCalibrationAntennaAsync(cancellationToken);
        }

        await station.IlluminateAsync(_surface.Frequency, cancellationToken);
        // Neighbouring directions in turn keep a turntable's travel short.
        foreach (var stream in Enumerable.Range(0, directions.Length).OrderBy(s => station.Spec.IsStandIn ? directions[s].Phi.Degrees : s))
        {
            await (
                station.Spec.IsStandIn
                    ? station.Turntable!.MoveToAsync(directions[stream], cancellationToken)
                    : station.Switch!.SelectAsync(station.Spec.StreamPorts[stream], cancellationToken)
            );
            do
            {
                for (var p = 0; p < patterns.Length; p++)
                {
                    readings[p][stream] = await station.ReadAsync(patterns[p], cancellationToken) / station.Drive;
                }
            } while (!await station.ToneHeldAsync(cancellationToken));
        }

        await station.DarkenAsync(cancellationToken);
        return readings;
    }
}
