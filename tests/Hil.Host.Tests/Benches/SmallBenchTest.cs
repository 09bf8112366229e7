using System.Text.Json;

namespace Hil.Host.Tests.Benches;

/// <summary>A bench of 4 x 3 elements, random patterns for it and a store, in a folder of their own.</summary>
public abstract class SmallBenchTest : IDisposable
{
    protected const string Surface = "[radio]\nfrequency = '12 GHz'\n[surface]\ncolumns = 4\nrows = 3\nlevels = 2\n";
    protected const string Header = "e0,e1,e2,e3,e4,e5,e6,e7,e8,e9,e10,e11";
    protected const string Grid = "1,0,0,1\n0,1,1,0\n1,1,0,0\n";

    private protected TemporaryFolder Folder { get; } = new();

    public void Dispose()
    {
        Folder.Dispose();
        GC.SuppressFinalize(this);
    }

    protected Task<JsonElement> InStoreAsync(params string[] command) =>
        Cli.JsonAsync([.. command, "--store", Folder.PathOf("store")]);

    protected string Bench(string receiver = "keysight-pna", string more = "") =>
        Folder.Write(
            "bench.toml",
            $"{Surface}[[ap]]\nposition = [0, 0, 9]\n[association]\nserving_aps = 1\n"
                + $"[fleet]\nantennas = 1\n[devices]\nreceiver = 'simulated:{receiver}'\n{more}\n"
                + "[simulation]\nphase_error_deg = 25\ndead_elements = 1\n"
        );

    protected string Patterns(int count)
    {
        var random = new Random(1);
        var rows = Enumerable
            .Range(0, count)
            .Select(_ => string.Join(',', Enumerable.Range(0, 12).Select(_ => random.Next(2))));
        return Folder.Write("patterns.csv", string.Join('\n', rows.Prepend(Header)));
    }
}
