using Hil.Association;
using Hil.Bench.Files;
using Hil.Core.Input;
using Hil.Host.Benches;

namespace Hil.Host.Association;

internal static class ScenarioFiles
{
    /// <summary>What the file says, and its text. Without a file, the paper's hall.</summary>
    /// <param name="seed">Takes the place of the file's.</param>
    public static (ScenarioFile File, string Text) Load(string? path, int? seed)
    {
        var text = path is null ? "" : TextFile.Read(path, TomlDocument.MaxCharacters);
        // A bench file is a scenario with devices, so it serves here too.
        var bench = BenchFile.Parse(text, path ?? "the paper's hall", seed);
        Simulation.Read(bench);
        return (bench.ScenarioFile, text);
    }
}
