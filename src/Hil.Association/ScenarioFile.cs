using Hil.Association.Rates;
using Hil.Core.Input;
using Hil.Core.Scenarios;

namespace Hil.Association;

/// <summary>
/// The content of a scenario file: the hall, the association options, and the network's power consumption.
/// </summary>
public sealed record ScenarioFile(Scenario Scenario, AssociationOptions Options, PowerModel Consumption)
{
    /// <summary>Reads a scenario from TOML text. An unknown key is an error.</summary>
    /// <param name="toml">The text of the file. Empty text is the paper's hall.</param>
    /// <param name="source">What messages call it. A channel file is looked for beside this path.</param>
    /// <exception cref="InputException">The text is not a possible scenario.</exception>
    public static ScenarioFile Parse(string toml, string source)
    {
        var root = TomlDocument.Parse(toml, source);
        var file = Read(root);
        root.RejectUnknownKeys();
        return file;
    }

    /// <summary>For a file with further tables. The caller rejects the keys that nobody read.</summary>
    /// <param name="locate">Gives the path of a channel file. Default: beside the scenario.</param>
    internal static ScenarioFile Read(TomlSection root, Func<string, string>? locate = null) =>
        new(ScenarioReader.Read(root, locate), AssociationOptions.Read(root), PowerModel.Read(root));
}
