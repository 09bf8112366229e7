using Hil.Association;
using Hil.Calibration.Files;
using Hil.Core.Input;

namespace Hil.Host.Association;

internal static class ScenarioFiles
{
    /// <summary>The file's text; without a file, the empty text that stands for the paper's hall.</summary>
    public static string Text(string? path) => path is null ? "" : TextFile.Read(path, TomlDocument.MaxCharacters);

    public static ScenarioFile Load(string? path) => ScenarioFile.Parse(Text(path), path ?? "the paper's hall");
}
