using Hil.Bench.Running;
using Hil.Bench.Soundings;
using Hil.Bench.Stations;
using Hil.Bench.Store;
using Hil.Core.Surfaces;

namespace Hil.Bench.Flights;

/// <summary>
/// Takes and commits the captures of one interval at all APs side by side, and counts what they cost.
/// </summary>
/// <param name="mayBeStored">Whether an earlier attempt may have committed some. Those are not measured again.</param>
internal sealed class IntervalCaptures(
    RunContext context,
    IReadOnlyDictionary<Station, ISounder> sounders,
    int interval,
    bool mayBeStored
)
{
    private readonly int[] _counts = new int[context.Bench.Scenario.AccessPoints.Count];

    /// <summary>The most captures of any AP so far.</summary>
    public int Count => _counts.Max();

    /// <summary>The time on the air of all rounds so far. Each round lasts as long as its slowest AP.</summary>
    public TimeSpan AirTime { get; private set; }

    /// <summary>
    /// Takes one round of captures, from this time of the flight on. The result is by AP, with null at one that has
    /// dropped out.
    /// </summary>
    /// <param name="firstIndex">Of the first pattern's chunk.</param>
    /// <param name="patternsOf">By AP. One without any is switched off.</param>
    public async Task<List<Capture>?[]> TakeAsync(
        Phase phase,
        int firstIndex,
        TimeSpan time,
        Func<int, Pattern[]> patternsOf,
        CancellationToken cancellationToken
    )
    {
        if (context.Session.Fleet is { } fleet)
        {
            await fleet.SetTimeAsync(time, cancellationToken).ConfigureAwait(false);
        }

        var captures = new List<Capture>?[_counts.Length];
        var airTimes = new TimeSpan[_counts.Length];
        async Task SoundStationAsync(Station station, CancellationToken token)
        {
            foreach (var ap in station.Spec.Aps)
            {
                var wanted = patternsOf(ap)
                    .Select((pattern, i) => (new ChunkKey(phase, ap, interval, firstIndex + i), pattern));
                var taken = await SoundAsync(station, [.. wanted], time, token).ConfigureAwait(false);
                captures[ap] = taken;
                airTimes[ap] = sounders[station].AirTime(taken.Count);
                _counts[ap] += taken.Count;
            }
        }

        await context.ForEachAsync(context.ActiveStations, SoundStationAsync, cancellationToken).ConfigureAwait(false);
        AirTime += airTimes.Max();
        return captures;
    }

    private async Task<List<Capture>> SoundAsync(
        Station station,
        (ChunkKey Key, Pattern Pattern)[] wanted,
        TimeSpan time,
        CancellationToken cancellationToken
    )
    {
        var taken = wanted.Select(FindStored).TakeWhile(capture => capture is not null).OfType<Capture>().ToList();
        if (wanted.Length == 0)
        {
            await station.Controller.MakeSafeAsync(cancellationToken).ConfigureAwait(false);
        }
        else if (taken.Count < wanted.Length)
        {
            var missing = wanted[taken.Count..];
            await foreach (
                var capture in sounders[station].SoundAsync(missing, time, cancellationToken).ConfigureAwait(false)
            )
            {
                context.Journal.Add(capture.Chunk);

                // Only single captures are combined into data, and a long sweep's would fill the memory.
                taken.Add(wanted.Length == 1 ? capture : capture with { Data = null });
            }
        }

        return taken;
    }

    private Capture? FindStored((ChunkKey Key, Pattern Pattern) wanted)
    {
        var chunk = mayBeStored ? context.Run.ChunkAt(wanted.Key) : null;
        return chunk is not null && chunk.Patterns[0].Equals(wanted.Pattern) ? new Capture(chunk) : null;
    }
}
