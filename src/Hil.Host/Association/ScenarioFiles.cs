using Hil.Association;
using Hil.Calibration.Files;
using Hil.Core.Input;

namespace Hil.Host.Association;

internal static class ScenarioFiles
{
    /// <summary>What the file says, and its text. Without a file, the paper's hall.</summary>
    /// <param name="seed">Takes the place of the file's.</param>
    public static (ScenarioFile File, string Text) Load(string? path, int? seed)
    {
        var text = path is null ? "" : TextFile.Read(path, TomlDocument.MaxCharacters);
        var file = ScenarioFile.Parse(text, path ?? "the paper's hall");
        return (seed is { } other ? file with { Scenario = file.Scenario.Redraw(other) } : file, text);
    }
}
