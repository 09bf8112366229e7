using System.Globalization;
using System.Numerics;
using System.Text.Json;
using Hil.Bench.Store;
using Hil.Core.Surfaces;

namespace Hil.Host.Tests.Bridges;

/// <summary>A bench file, a store and exports in a folder of their own.</summary>
public abstract class BridgedBenchTest : IDisposable
{
    private protected TemporaryFolder Folder { get; } = new();

    protected string Store => Folder.PathOf("store");

    public void Dispose()
    {
        Folder.Dispose();
        GC.SuppressFinalize(this);
    }

    protected static void Has(string expected, string text) =>
        Assert.Contains(expected, text, StringComparison.Ordinal);

    protected static Complex[] ComplexList(JsonElement re, JsonElement im) =>
        [.. re.EnumerateArray().Zip(im.EnumerateArray(), (x, y) => new Complex(x.GetDouble(), y.GetDouble()))];

    protected static Complex Sum(Complex[] paths, Pattern pattern) =>
        paths.Select((path, n) => path * pattern[n]).Aggregate(Complex.Add);

    protected static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);

    protected static Dictionary<string, string>[] Rows(string csv)
    {
        var lines = csv.Trim().ReplaceLineEndings("\n").Split('\n').Select(line => line.Split(',')).ToArray();
        return [.. lines.Skip(1).Select(cells => lines[0].Zip(cells).ToDictionary())];
    }

    protected static Pattern[] RandomPatterns(int count, int elements)
    {
        var random = new Random(1);
        return [.. Enumerable.Range(0, count).Select(_ => new Pattern(random.GetItems<ushort>([0, 1], elements)))];
    }

    protected string PatternFile(Pattern[] patterns)
    {
        var header = string.Join(',', Enumerable.Range(0, patterns[0].Count).Select(n => $"e{n}"));
        var rows = patterns.Select(pattern => string.Join(',', pattern.Levels.ToArray()));
        return Folder.Write("patterns.csv", string.Join('\n', rows.Prepend(header)));
    }

    private protected async Task<ProcessResult> HilAsync(params string[] command)
    {
        var result = await Cli.RunAsync([.. command, "--store", Store]);
        Assert.True(result.ExitCode == 0, result.Error);
        return result;
    }

    /// <summary>Exports the latest run, and gives the file's path.</summary>
    protected async Task<string> ExportAsync(string format, string file)
    {
        await HilAsync("runs", "export", "latest", "--format", format, "--out", Folder.PathOf(file));
        return Folder.PathOf(file);
    }

    /// <summary>
    /// Each UAV's mean measured rate in the latest run, and its rate under the same patterns by a closed form.
    /// </summary>
    /// <param name="powers">What each UAV's one antenna delivers under a pattern, over the noise.</param>
    protected (double Measured, double True)[] Rates(Func<Pattern, double[]> powers)
    {
        using var store = RunStore.Open(Store, TimeProvider.System);
        var run = store.Get("latest");
        var received = run.Chunks(Phase.Data, 0).Select(chunk => powers(chunk.Patterns[0])).ToArray();
        (double, double) RatesOf(int uav) =>
            (
                run.Intervals().Average(interval => interval.MeasuredRates[uav]),
                received.Average(snr => Math.Log2(1 + (snr[uav] / (1 + snr.Sum() - snr[uav]))))
            );

        return [.. Enumerable.Range(0, received[0].Length).Select(RatesOf)];
    }
}
