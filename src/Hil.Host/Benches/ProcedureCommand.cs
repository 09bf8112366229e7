using System.CommandLine;
using Hil.Bench.Procedures;
using Hil.Calibration.Files;
using Hil.Core.Input;
using Hil.Host.CommandLine;
using Hil.Host.Runs;

namespace Hil.Host.Benches;

/// <summary>
/// The command of a registered procedure, such as <c>hil measure</c>, made from what the procedure declares.
/// </summary>
internal sealed class ProcedureCommand : Command
{
    private readonly SurfaceProcedure _procedure;
    private readonly Dictionary<string, Option<string?>> _options;
    private readonly Argument<string> _bench = new("BENCH") { Description = "A bench file." };
    private readonly Argument<string> _patterns = new("PATTERNS.csv")
    {
        Description = "A row for each pattern under the header e0, e1, ..., or one pattern as a grid.",
    };
    private readonly Option<int?> _ap = CheckedOption.Count("--ap", "Which AP's surface. Default: 0.", 0, int.MaxValue);
    private readonly Option<string?> _out = new("--out")
    {
        Description = "Also write the result as CSV, or every reading to a .mat, .npz or .h5 file.",
        HelpName = "FILE",
    };

    public ProcedureCommand(SurfaceProcedure procedure)
        : base(procedure.Name, procedure.Description)
    {
        _procedure = procedure;
        _options = procedure.Options.ToDictionary(
            option => option.Name,
            option => new Option<string?>("--" + option.Name)
            {
                Description = option.Description,
                HelpName = option.Example,
            }
        );
        Option[] common =
        [
            _out,
            _ap,
            BenchArguments.Gate,
            BenchArguments.Calibration,
            BenchArguments.Seed,
            BenchArguments.Name,
            BenchArguments.Store,
            BenchArguments.Pty,
        ];
        RefuseTakenNames([.. common, Terminal.JsonOption, Terminal.VerboseOption, Plugins.Option]);

        Add(_bench);
        if (procedure.TakesPatterns)
        {
            Add(_patterns);
        }

        this.AddOptions([.. _options.Values, .. common]);
        SetAction(RunAsync);
    }

    private void RefuseTakenNames(Option[] commonOptions)
    {
        var taken = commonOptions.Select(option => option.Name).Append("--help");
        if (taken.Intersect(_options.Values.Select(option => option.Name)).FirstOrDefault() is { } clash)
        {
            throw new InputException(
                $"{_procedure.GetType().Name}: every procedure has the option {clash} already; choose another name."
            );
        }
    }

    private async Task RunAsync(ParseResult arguments, CancellationToken cancellationToken)
    {
        var terminal = new Terminal(arguments);
        var benchPath = arguments.GetRequiredValue(_bench);
        var bench = BenchArguments.LoadBench(arguments, benchPath, arguments.GetValue(BenchArguments.Seed));
        var ap = arguments.GetValue(_ap);
        var overrides = BenchArguments.Overrides(arguments) with
        {
            Procedure = _procedure.Name,
            Aps = [ap ?? 0],
            OutputPath = OutputPath(arguments),
            Options = _options.Select(option => (option.Key, arguments.GetValue(option.Value))),
        };
        var settings = overrides.ApplyTo(bench.Settings);
        settings.Validate(bench);

        var station = bench.StationOf(ap ?? 0);
        if (_procedure.TakesPatterns)
        {
            var file = PatternFile.Open(arguments.GetRequiredValue(_patterns), station.Surface);
            CheckEveryRow(file, cancellationToken);
            terminal.Note(file.Notes());
            settings = settings with { Patterns = PatternBatch.Of(file.Rows()) };
        }

        if (ap is null && bench.Stations.Count > 1)
        {
            terminal.Note($"this bench has several surfaces, and {station.Name} is used; --ap chooses another.");
        }

        using var store = BenchArguments.OpenStore(arguments);
        await new RunLauncher(arguments, store).StartAsync(bench, settings, cancellationToken);
    }

    /// <summary>Reads the whole file once, so that a bad row is refused before any device is opened.</summary>
    private static void CheckEveryRow(PatternFile file, CancellationToken cancellationToken)
    {
        foreach (var _ in file.Rows())
        {
            cancellationToken.ThrowIfCancellationRequested();
        }
    }

    /// <summary>
    /// The path of <c>--out</c>, checked now so that a mistake does not show only after the measurement.
    /// </summary>
    private string? OutputPath(ParseResult arguments)
    {
        if (arguments.GetValue(_out) is not { } path)
        {
            return null;
        }

        RunExport.FormatOfOutput(path);
        RunExport.RequireNotTheStore(path);
        TextFile.RequireWritable(path);
        string[] inputs = _procedure.TakesPatterns
            ? [arguments.GetRequiredValue(_bench), arguments.GetRequiredValue(_patterns)]
            : [arguments.GetRequiredValue(_bench)];
        if (inputs.Any(input => FilePaths.AreSame(input, path)))
        {
            throw new InputException(
                $"{path}: it is an input of this command, and would be overwritten; give --out another file."
            );
        }

        return Path.GetFullPath(path);
    }
}
