using System.CommandLine;
using Hil.Core.Input;
using Hil.Host.Calibration;
using Hil.Host.CommandLine;
using UnitsNet;

namespace Hil.Host.Steering;

/// <summary><c>hil steer</c>: the best pattern for some beams and nulls, as a pattern file.</summary>
internal sealed class SteerCommand : Command
{
    private readonly Argument<string> _source = new("CAL.json")
    {
        Description = "A calibration from hil fit or hil calibrate. A surface or bench TOML file gives the drawing.",
    };
    private readonly SteeringOptions _options = new();
    private readonly Option<string?> _frequency = new("--frequency")
    {
        Description = "Which frequency of a calibration at several, such as 12GHz.",
    };
    private readonly Option<int?> _ap = CheckedOption.Count(
        "--ap",
        "Which AP of a bench file, if their surfaces differ. Default: 0.",
        0,
        int.MaxValue
    );
    private readonly Option<string?> _out = new("--out")
    {
        Description = "Write the pattern file here instead of printing it.",
        HelpName = "FILE.csv",
    };

    public SteerCommand()
        : base("steer", "Print the best pattern for a beam, with any nulls, or a codebook of beams.")
    {
        Add(_source);
        Array.ForEach<Option>([.. _options.All, _frequency, _ap, _out], Add);
        SetAction(
            (arguments, cancellationToken) => Task.Run(() => Run(arguments, cancellationToken), cancellationToken)
        );
    }

    private void Run(ParseResult arguments, CancellationToken cancellationToken)
    {
        var terminal = new Terminal(arguments);
        var path = arguments.GetRequiredValue(_source);
        var output = arguments.GetValue(_out);
        var request = _options.Request(arguments);
        var codebook = _options.Codebook(arguments);
        Frequency? frequency = arguments.GetValue(_frequency) is { } text ? PredictCommand.ParseFrequency(text) : null;
        var source = SteeringSource.Open(path, frequency, arguments.GetValue(_ap));
        if (output is not null && (output.Length == 0 || Path.GetFullPath(output) == Path.GetFullPath(path)))
        {
            throw new InputException($"--out is {UserText.Quote(output)}; it must name a file of its own.");
        }

        var patterns = codebook is null
            ? [source.Designer.Design(request, cancellationToken)]
            : source.Designer.Codebook(codebook, request, cancellationToken);
        var result = SteeringResult.Of(source, patterns, cancellationToken);
        SteeringPrinter.Summarise(terminal, result);
        if (output is not null)
        {
            TextFile.Write(output, stream =>
            {
                using var writer = new StreamWriter(stream, leaveOpen: true);
                SteeringPrinter.WritePatternFile(writer, patterns, withDirections: codebook is not null);
            });
        }

        if (terminal.Json)
        {
            terminal.WriteJson(result);
        }
        else if (output is null)
        {
            SteeringPrinter.WritePatternFile(terminal.Out, patterns, withDirections: codebook is not null);
        }
    }
}
