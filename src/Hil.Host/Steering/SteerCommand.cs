using System.CommandLine;
using Hil.Calibration.Results;
using Hil.Calibration.Steering;
using Hil.Core.Input;
using Hil.Core.Surfaces;
using Hil.Host.Benches;
using Hil.Host.CommandLine;
using UnitsNet;

namespace Hil.Host.Steering;

/// <summary><c>hil steer</c>: the best pattern for some beams and nulls, as a pattern file.</summary>
internal sealed class SteerCommand : Command
{
    private readonly Argument<string> _source = new("CAL.json")
    {
        Description =
            "A calibration file, a stored run, or latest. "
            + "A surface or bench TOML file gives the calibration that it names, or else the drawing.",
    };
    private readonly SteeringOptions _options = new();
    private readonly Option<string?> _frequency = new("--frequency")
    {
        Description = "Which frequency of a calibration at several, such as 12GHz.",
    };
    private readonly Option<int?> _ap = CheckedOption.Count(
        "--ap",
        "Which AP of a bench file or of the store. Default: the first.",
        0,
        int.MaxValue
    );
    private readonly Option<string?> _out = new("--out")
    {
        Description = "Write the pattern file here instead of printing it.",
        HelpName = "FILE.csv",
    };

    private readonly Option<bool> _withNominal = new("--with-nominal")
    {
        Description =
            "Add rows for the best pattern on the drawing and for the nominal hologram, "
            + "so that hil measure compares them.",
    };

    public SteerCommand()
        : base("steer", "Print the best pattern for a beam, with any nulls, or a codebook of beams.")
    {
        Add(_source);
        this.AddOptions([.. _options.All, _frequency, _ap, _withNominal, _out, BenchArguments.Store]);
        this.SetBlockingAction(Run);
    }

    /// <summary>What the same search finds without the calibration, within the same levels.</summary>
    private static Pattern? DesignOnNominal(FrequencyFit? fit, BeamRequest request, CancellationToken cancellationToken)
    {
        if (fit is null)
        {
            return null;
        }

        var highest = Math.Min(request.HighestLevel ?? int.MaxValue, fit.Summary.HighestLevel);
        var designer = new BeamDesigner(fit.NominalSurface);
        return designer.Design(request with { HighestLevel = highest }, cancellationToken).Pattern;
    }

    private void Run(ParseResult arguments, CancellationToken cancellationToken)
    {
        var terminal = new Terminal(arguments);
        var path = arguments.GetRequiredValue(_source);
        var output = arguments.GetValue(_out);
        var request = _options.Request(arguments);
        var codebook = _options.Codebook(arguments);
        Frequency? frequency = arguments.GetValue(_frequency) is { } text ? FrequencyOption.Parse(text) : null;
        var withNominal = arguments.GetValue(_withNominal);
        if (withNominal && codebook is not null)
        {
            throw new InputException(
                "--with-nominal compares one pattern with its hologram; leave it or --codebook out."
            );
        }

        var storeFolder = arguments.GetRequiredValue(BenchArguments.Store);
        var source = SteeringSource.Open(path, frequency, arguments.GetValue(_ap), storeFolder);
        if (output is not null && (output.Length == 0 || FilePaths.AreSame(output, path)))
        {
            throw new InputException($"--out is {UserText.Quote(output)}; it must name a file of its own.");
        }

        var patterns = source.Design(request, codebook, cancellationToken);
        var result = SteeringResult.Of(source, patterns, cancellationToken);
        if (source.Origin is { } origin)
        {
            terminal.Progress(origin);
        }

        SteeringPrinter.Summarise(terminal, result);
        var bestOnNominal = withNominal ? DesignOnNominal(source.Fit, request, cancellationToken) : null;
        void Write(TextWriter writer)
        {
            if (withNominal)
            {
                SteeringPrinter.WriteComparison(writer, patterns[0], bestOnNominal);
            }
            else
            {
                SteeringPrinter.WritePatternFile(writer, patterns, withDirections: codebook is not null);
            }
        }

        if (output is not null)
        {
            TextFile.WriteText(output, Write);
        }

        if (terminal.Json)
        {
            terminal.WriteJson(result);
        }
        else if (output is null)
        {
            Write(terminal.Out);
        }
    }
}
