using System.CommandLine;
using Hil.Core.Input;
using Hil.Host.CommandLine;

namespace Hil.Host.Benches;

/// <summary><c>hil init</c>: a commented bench file to start from.</summary>
internal sealed class InitCommand : Command
{
    private readonly Argument<string> _setup = new Argument<string>("SETUP")
    {
        Description =
            "turntable: one surface stands in for a hall. switch: a network analyser and a switch. "
            + "power: a generator and a power receiver. mixed: one real AP in a simulated hall. "
            + "controller: your own board, with a profile of its frames. "
            + "radio: software radios through GNU Radio. "
            + "factory: the built-in one, with echoes. hall, ideal-hall: the paper's.",
        DefaultValueFactory = _ => BenchTemplates.Names[0],
    }.AcceptOnlyFromAmong(BenchTemplates.Names);

    private readonly Option<string> _out = new("--out")
    {
        Description = "The file to write.",
        HelpName = "FILE",
        DefaultValueFactory = _ => "bench.toml",
    };

    public InitCommand()
        : base("init", "Write a commented bench file. It runs on simulated devices until you put in resource strings.")
    {
        Add(_setup);
        Add(_out);
        SetAction(Run);
    }

    private void Run(ParseResult arguments)
    {
        var path = arguments.GetRequiredValue(_out);
        var setup = arguments.GetRequiredValue(_setup);
        if (Path.Exists(path))
        {
            throw new InputException(
                $"{path}: it exists already, and is left as it is; choose another name with --out."
            );
        }

        var terminal = new Terminal(arguments);
        var folder = Path.GetDirectoryName(path) ?? "";
        var companions = Array.ConvertAll(BenchTemplates.CompanionsOf(setup), file => Path.Combine(folder, file));
        TextFile.Write(path, BenchTemplates.Text(setup));
        foreach (var companion in companions)
        {
            WriteUnlessPresent(companion, terminal);
        }

        var preparation =
            setup == "radio"
                ? $"install the Python package hiltestbed and start python3 {companions[0]}. While that runs, "
                : "";
        terminal.Write(
            new { Path = path, Companions = companions },
            $"Wrote {string.Join(", ", [path, .. companions])}. "
                + $"Next: {preparation}hil doctor {path}, then hil calibrate {path}"
        );
    }

    private static void WriteUnlessPresent(string path, Terminal terminal)
    {
        if (Path.Exists(path))
        {
            terminal.Warn($"{path} exists already, and is left as it is.");
            return;
        }

        TextFile.Write(path, BenchTemplates.FileText(Path.GetFileName(path)));
    }
}
