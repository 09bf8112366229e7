using Hil.Association;
using Hil.Association.Rates;
using Hil.Bench.Files;
using Hil.Bench.Flights;
using Hil.Bench.Running;
using Hil.Bench.Store;
using Hil.Core.Channels;
using Hil.Host.Benches;
using Hil.SimulatedDevices.Benches;
using Hil.SimulatedDevices.Controllers;
using Hil.SimulatedDevices.Fleets;
using Hil.SimulatedDevices.Receivers;
using Hil.SimulatedDevices.Sources;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Logging.Abstractions;

namespace Hil.Bench.Tests;

/// <summary>A bench on simulated devices, a store of its own, and the truth to judge a run by.</summary>
internal sealed class TestBench : IAsyncDisposable, IProgress<RunProgress>
{
    /// <summary>Three APs and four single-antenna UAVs. Tables that follow it must be other ones.</summary>
    public const string SmallHall = """
        [association]
        serving_aps = 2
        [flight]
        intervals = 3
        [fleet]
        count = 4
        antennas = 1
        clusters = [[3, 2, 1.5], [9, 5, 1.5]]
        [[ap]]
        position = [2, 2, 8]
        [[ap]]
        position = [10, 2, 8]
        [[ap]]
        position = [6, 8, 8]

        """;

    public const string OneAp = """
        [association]
        serving_aps = 1
        [flight]
        intervals = 1
        [[uav]]
        antennas = [[1.5, 0, 1]]
        [[uav]]
        antennas = [[-1, 1, 1]]
        [[ap]]
        position = [0, 0, 3]

        """;

    public const string Pin = "[surface]\ncolumns = 6\nrows = 5\nlevels = 2\n";
    public const string Imperfect =
        "[simulation]\ngain_error_db = 1.5\nphase_error_deg = 30\noff_leakage = 0.1\ndead_elements = 2\n";

    private readonly HostedBench _hosted;

    private TestBench(HostedBench hosted) =>
        (_hosted, Store) = (hosted, RunStore.Open(Folder.Path, TimeProvider.System));

    public TemporaryFolder Folder { get; } = new();

    public RunStore Store { get; }

    public Stations.BenchSession Session => _hosted.Session;

    public BenchFile Bench => Session.Bench;

    public SimulatedBench Simulator => _hosted.Simulator;

    public Action<RunProgress> OnProgress { get; set; }

    public BenchRunner Runner => new(Session, Store, NullLogger.Instance, this);

    public static async Task<TestBench> StartAsync(string toml, int? seed = null, bool pty = false) =>
        new(await HostedBench.StartAsync(BenchFile.Parse(toml, "bench.toml", seed), NullLogger.Instance, default, pty));

    public static async Task<TestBench> StartAsync(BenchFile bench, ILogger logger = null) =>
        new(await HostedBench.StartAsync(bench, logger ?? NullLogger.Instance, default));

    /// <summary><see cref="SmallHall"/> with its UAVs at so many metres a second.</summary>
    public static string SmallHallAt(int speed) =>
        SmallHall.Replace("[flight]", $"[flight]\nvelocity = [0, {speed}, 0]", StringComparison.Ordinal);

    public static string Example(string name) => File.ReadAllText(Repository.PathOf($"examples/{name}.toml"));

    public Task<StoredRun> RunAsync(
        Func<RunSettings, RunSettings> change = null,
        CancellationToken cancellationToken = default
    ) => Runner.StartAsync(change?.Invoke(Bench.Settings) ?? Bench.Settings, cancellationToken);

    public Task<StoredRun> CalibrateAsync(CancellationToken cancellationToken = default) =>
        RunAsync(s => s with { Kind = RunKind.Calibration }, cancellationToken);

    /// <summary>Starts a run and cancels it at the first step that matches.</summary>
    public async Task<StoredRun> InterruptAsync(Func<RunSettings, RunSettings> change, Func<RunProgress, bool> when)
    {
        using var stop = new CancellationTokenSource();
        OnProgress = step =>
        {
            if (when(step))
            {
                stop.Cancel();
            }
        };
        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => RunAsync(change, stop.Token));
        OnProgress = null;
        return Store.Get("latest");
    }

    /// <summary>
    /// The rates on the true channel and surfaces, under the patterns that the run latched, when it measured them.
    /// </summary>
    public double[] TrueRates(StoredRun run, IntervalResult interval, SimulatedBench elsewhere = null)
    {
        Sounding SoundingAt(int l, int moment)
        {
            if (run.ChunkAt(new ChunkKey(Phase.Data, l, interval.Index, moment)) is not { } chunk)
            {
                return null;
            }

            var station = Bench.StationOf(l);
            var surface = (station.IsSimulated ? Simulator : elsewhere).Stations[station.Ap].Surface.Truth;
            var weights = surface.Weights(chunk.Patterns[0]);
            var noise =
                (double)Bench.Scenario.AccessPoints[l].NoisePower.Watts * weights.Sum(w => w.Magnitude * w.Magnitude);
            var waves = Simulator.Truth.ChannelAt(l).At(interval.DataTimes[moment]);
            return new Sounding(waves.Outputs(weights, surface.Leakage), noise);
        }

        var streams = new StreamLayout(Bench.Scenario.Uavs);
        double[] RatesAt(double _, int moment) =>
            UplinkRates.Of(
                streams,
                interval.Serving,
                [.. Bench.Scenario.AccessPoints.Select((_, l) => SoundingAt(l, moment))]
            );
        return UplinkRates.Mean([.. interval.DataTimes.Select(RatesAt)]);
    }

    public void AssertSafe(params string[] except) =>
        Assert.All(Simulator.Servers.Where(server => !except.Contains(server.Key)), server => Assert.True(
                server.Value.Device switch
                {
                    ISimulatedSurface surface => !surface.Pattern.Levels.ContainsAnyExcept((ushort)0),
                    SimulatedGenerator generator => !generator.Output,
                    SimulatedFleet fleet => !fleet.Output,
                    SimulatedReceiver receiver => receiver.SourcePower is null,
                    _ => true,
                },
                $"{server.Key} is not safe"
            ));

    public void Report(RunProgress value) => OnProgress?.Invoke(value);

    public async ValueTask DisposeAsync()
    {
        await _hosted.DisposeAsync();
        Store.Dispose();
        Folder.Dispose();
    }
}
