using Hil.Bench.Files;
using Hil.Bench.Running;
using Hil.Bench.Store;
using Hil.Host.Benches;
using Microsoft.Extensions.Logging.Abstractions;

namespace Hil.Benchmarks.Bench;

/// <summary>A simulated bench and a store in a temporary folder.</summary>
internal sealed class Scratch(HostedBench hosted) : IAsyncDisposable, IProgress<RunProgress>
{
    public HostedBench Hosted => hosted;

    public RunStore Store { get; } =
        RunStore.Open(Directory.CreateTempSubdirectory("hil-benchmark-").FullName, TimeProvider.System);

    public Action<RunProgress>? OnProgress { get; set; }

    public static async Task<Scratch> StartAsync(string toml, int? seed = null) =>
        new(await HostedBench.StartAsync(BenchFile.Parse(toml, "benchmark.toml", seed), NullLogger.Instance, default));

    public Task<StoredRun> RunAsync(Func<RunSettings, RunSettings> change) =>
        new BenchRunner(hosted.Session, Store, NullLogger.Instance, this).StartAsync(
            change(hosted.Session.Bench.Settings),
            default
        );

    public RunJournal Begin() =>
        RunJournal.Begin(
            Store,
            RunKind.Calibration,
            "benchmark",
            0,
            new RunOrigin("b", new Dictionary<string, string> { ["b"] = "" }, "{}"),
            [],
            new Dictionary<int, string>()
        );

    public void Report(RunProgress value) => OnProgress?.Invoke(value);

    public async ValueTask DisposeAsync()
    {
        await hosted.DisposeAsync();
        Store.Dispose();
        Directory.Delete(Store.Folder, recursive: true);
    }
}
