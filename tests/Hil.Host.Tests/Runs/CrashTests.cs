using System.Globalization;
using Hil.Bench.Store;
using Xunit.Abstractions;
using static System.FormattableString;

namespace Hil.Host.Tests.Runs;

/// <summary>Calibrations that are killed or run out of disk. HIL_KILLS sets how many kills there are.</summary>
[Trait("Category", "Slow")]
public sealed class CrashTests(ITestOutputHelper output) : IDisposable
{
    private const string Bench = """
        [surface]
        columns = 6
        rows = 6
        levels = 2
        [devices]
        receiver = "simulated:keysight-pna"
        stand_in = true
        [calibration]
        repeats = 4
        quick = true
        [simulation]
        phase_error_deg = 20
        off_leakage = 0.1
        receiver_noise = "-90 dBm"
        """;

    private readonly TemporaryFolder _folder = new();

    [Fact]
    public async Task Kills_at_random_moments_lose_and_double_nothing()
    {
        var kills = int.Parse(Environment.GetEnvironmentVariable("HIL_KILLS") ?? "4", CultureInfo.InvariantCulture);
        var (bench, random) = (_folder.Write("bench.toml", Bench), new Random(1));
        using var store = RunStore.Open(_folder.PathOf("store"), TimeProvider.System);
        var whole = await WholeAsync(bench, store);
        var (total, worst) = (whole.Summary().Readings, 0.0);
        for (var killed = 0; killed < kills;)
        {
            // Each calibration is killed a few times, so resumes are killed too.
            var (known, seen) = (store.List().Count, new List<Chunk[]>());
            StoredRun run = null;
            foreach (
                var moment in Enumerable
                    .Range(0, Math.Min(4, kills - killed))
                    .Select(_ => random.NextInt64(total))
                    .Order()
            )
            {
                using (
                    var process = new HilProcess(
                        run is null
                            ? ["calibrate", bench, "--store", store.Folder]
                            : ["resume", run.Id, "--store", store.Folder]
                    )
                )
                {
                    await Eventually.TrueAsync(() =>
                        process.HasExited
                        || (
                            store.List() is var runs
                            && runs.Count > known
                            && runs[0].Status == RunStatus.Running
                            && runs[0].Readings >= moment
                        )
                    );
                    await Task.Delay(random.Next(15));
                    run = store.Get("latest");
                    seen.Add([.. run.Chunks(Phase.Calibration, 0)]);
                }

                if (run.Summary().Status == RunStatus.Completed)
                {
                    break;
                }

                Assert.Equal(RunStatus.Interrupted, run.Summary().Status);
                killed++;
            }

            if (run.Summary().Status != RunStatus.Completed)
            {
                await Cli.JsonAsync("resume", run.Id, "--store", store.Folder);
            }

            seen.ForEach(chunks => AssertContinues(chunks, run));
            worst = Math.Max(worst, AssertSame(whole, run));
        }

        output.WriteLine(
            FormattableString.Invariant($"{kills} kills in {store.List().Count - 1} calibrations; ")
                + Invariant($"the largest difference in validation error was {worst:F2} dB.")
        );
    }

    [SkippableFact]
    public async Task A_full_disk_fails_the_run_with_advice_and_it_resumes_once_there_is_room()
    {
        // A small file system that only this one command sees. What it holds afterwards is copied out.
        const string Script = """
            mount -t tmpfs -o size=700k tmpfs "$1" || exit 99
            dotnet "$3" calibrate "$4" --store "$1"; status=$?
            cp -r "$1" "$2"; exit $status
            """;
        Skip.IfNot(OperatingSystem.IsLinux(), "It needs Linux's mount namespaces.");
        var (bench, small, roomy) = (
            _folder.Write("bench.toml", Bench),
            Directory.CreateDirectory(_folder.PathOf("small")).FullName,
            _folder.PathOf("roomy")
        );
        string[] namespaces = Environment.IsPrivilegedProcess ? ["--mount"] : ["--mount", "--map-root-user"];

        var full = await OutsideTool.RunAsync(
            OutsideTool.Find("unshare"),
            [.. namespaces, "sh", "-c", Script, "sh", small, roomy, Cli.Assembly, bench]
        );

        OutsideTool.Require(
            full.ExitCode != 99 && !full.Error.StartsWith("unshare", StringComparison.Ordinal),
            "Permission to mount a private tmpfs"
        );
        Assert.Equal(1, full.ExitCode);
        Assert.Contains("free some disk space, then use hil resume", full.Error, StringComparison.Ordinal);
        using var store = RunStore.Open(roomy, TimeProvider.System);
        var run = store.Get("latest");
        Chunk[] committed = [.. run.Chunks(Phase.Calibration, 0)];
        Assert.NotEmpty(committed);

        await Cli.JsonAsync("resume", run.Id, "--store", roomy);

        AssertContinues(committed, run);
        AssertSame(await WholeAsync(bench, store), run);
    }

    public void Dispose() => _folder.Dispose();

    private static async Task<StoredRun> WholeAsync(string bench, RunStore store) =>
        store.Get((await Cli.JsonAsync("calibrate", bench, "--store", store.Folder)).GetProperty("run_id").GetString());

    private static void AssertContinues(Chunk[] committed, StoredRun run) =>
        Assert.Equal(
            committed.SelectMany(chunk => chunk.Readings),
            run.Chunks(Phase.Calibration, 0).Take(committed.Length).SelectMany(chunk => chunk.Readings)
        );

    private static double AssertSame(StoredRun whole, StoredRun run)
    {
        Assert.Equal(
            whole.Chunks(Phase.Calibration, 0).Select(chunk => chunk.Key),
            run.Chunks(Phase.Calibration, 0).Select(chunk => chunk.Key)
        );
        Assert.Equal(run.Chunks().Sum(chunk => chunk.Readings.Count), run.Summary().Readings);
        var difference = Math.Abs(
            whole.Calibration(0).ValidationNmseDb.Value - run.Calibration(0).ValidationNmseDb.Value
        );
        Assert.InRange(difference, 0, 1);
        return difference;
    }
}
