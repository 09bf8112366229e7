using System.Collections.Concurrent;
using Hil.Core.Surfaces;
using Hil.Drivers.Sweeps;
using Hil.SimulatedDevices.Controllers;
using Hil.SimulatedDevices.Serving;

namespace Hil.Drivers.Tests.Rigs;

/// <param name="GaveUp">Calls that ended in an error after their retries, and were made again.</param>
/// <param name="Wrong">Patterns latched that nobody asked for, and acknowledged patterns that were not latched.</param>
/// <param name="Misattributed">Readings of another pattern, or from another direction.</param>
internal sealed record SoakResult(
    int Patterns,
    int Faults,
    int Repeats,
    int GaveUp,
    int Wrong,
    int Misattributed,
    TableResult Table
);

/// <summary>
/// Measures patterns on a turntable, over links that lose, corrupt, delay and split bytes, reset their devices and come
/// unplugged.
/// </summary>
internal static class Soak
{
    private const int Block = 50;

    public static async Task<SoakResult> RunAsync(
        int count,
        string receiverName,
        bool wired,
        ServerTransport transport,
        double rate,
        int seed,
        bool isProfiled = false
    )
    {
        await using var rig = new Rig { Timeout = TimeSpan.FromMilliseconds(400) };
        // TCP does not corrupt an instrument's bytes, and SCPI has no checksum that would show it.
        var network = new FaultPlan(seed)
        {
            SplitRate = 10 * rate,
            LateRate = rate / 4,
            ResetRate = rate / 4,
            UnplugRate = rate / 4,
            Delay = TimeSpan.FromMilliseconds(500),
        };
        var link = new ServerOptions
        {
            Transport = transport,
            Faults = network with { Seed = ~seed, DropRate = rate, CorruptRate = rate },
        };
        var board = isProfiled ? ServeProfiledBoard(rig, link) : rig.ServeController(options: link);
        var boardOptions = rig.Options(board.Resource) with
        {
            Profile = isProfiled ? CheckedLineProtocol.Profile : null,
            Surface = Surface.OfCounts(16, 16, 2),
        };
        var instrument = rig.ServeReceiver(receiverName, new ServerOptions { Faults = network });
        await using var table = new SoakTable(rig, network with { Seed = seed + 1000 }, seed);
        rig.Cable.InjectAtRandom(receiverName == "keysight-x" ? 4 * rate : rate / 10, seed);

        var (patterns, latched) = (Rig.Patterns(count, seed: seed), new ConcurrentDictionary<Pattern, bool>());
        ((ISimulatedSurface)board.Device).Latched += pattern => latched[pattern] = true;
        var (gaveUp, done, misattributed) = (0, 0, 0);
        async Task<T> PersistAsync<T>(Func<Task<T>> attempt)
        {
            for (var failures = 1; ; failures++, gaveUp++)
            {
                try
                {
                    // A call that outlasts this has hung.
                    return await attempt().WaitAsync(TimeSpan.FromMinutes(2));
                }
                catch (DeviceException) when (failures < 30)
                {
                    await Task.Delay(100);
                }
            }
        }

        var controller = await PersistAsync(() =>
            rig.KeepAsync(Devices.OpenControllerAsync(boardOptions, rig.Limits, default))
        );
        var receiver = await PersistAsync(() => rig.OpenReceiverAsync(instrument.Resource));
        var sweep = await PersistAsync(() => PatternSweep.CreateAsync(controller, receiver, wired, default));
        while (done < count)
        {
            await PersistAsync(table.MoveAboutAsync);
            done = await PersistAsync(async () =>
            {
                var blocks = patterns.Skip(done).Take(10 * Block).Chunk(Block).ToArray();
                await foreach (var (index, readings) in sweep.MeasureAsync(blocks, default).Index())
                {
                    misattributed += table.IsOnTarget
                        ? Rig.Misattributed(blocks[index], readings, sweep.Coherence)
                        : readings.Length;
                    done += readings.Length;
                }

                return done;
            });
        }

        var wrong =
            latched.Keys.Except([.. patterns, Pattern.Uniform(256, 0)]).Count()
            + patterns.Count(pattern => !latched.ContainsKey(pattern));
        var faults = board.Faults + instrument.Faults + rig.Cable.Faults + table.Server.Faults;
        return new SoakResult(done, faults, sweep.Repeats, gaveUp, wrong, misattributed, table.Result);
    }

    /// <summary>A board with a checksum and read-back, which is what it takes to be sure of every pattern.</summary>
    private static DeviceServer ServeProfiledBoard(Rig rig, ServerOptions link)
    {
        var twin = new SimulatedFrameBoard(new CheckedLineProtocol());
        twin.Latched += rig.Port.Latch;
        return rig.Serve(twin, link);
    }
}
