using System.CommandLine;
using Hil.Calibration.Measurements;
using Hil.Calibration.Results;
using Hil.Core.Input;
using Hil.Core.Kernels;
using Hil.Core.Surfaces;
using Hil.Host.CommandLine;
using UnitsNet;
using static System.FormattableString;

namespace Hil.Host.Calibration;

/// <summary><c>hil predict</c>: the reading that a calibration expects for each pattern.</summary>
internal sealed class PredictCommand : Command
{
    private readonly Argument<string> _calibration = new("CAL.json")
    {
        Description = "A calibration from hil fit or hil calibrate.",
    };
    private readonly Argument<string> _patterns = new("PATTERNS.csv")
    {
        Description =
            "A row for each pattern, with the columns of a measurement "
            + "file, or one pattern as a grid. Readings in it are ignored.",
    };
    private readonly Option<string?> _frequency = new("--frequency")
    {
        Description = "The frequency of rows that give none, such as 12GHz.",
    };
    private readonly Option<string?> _device = new("--device")
    {
        Description = "Refuse the calibration if it belongs to another device.",
        HelpName = "IDENTITY",
    };

    private readonly Option<double?> _theta = CheckedOption.Number(
        "--theta",
        "DEG",
        "The source's theta, in place of what the rows say.",
        -90,
        90,
        Dimension.Degrees
    );
    private readonly Option<double?> _phi = CheckedOption.Number(
        "--phi",
        "DEG",
        "Its phi, with --theta. Default: 0.",
        -360,
        360,
        Dimension.Degrees
    );

    public PredictCommand()
        : base("predict", "Print the reading that a calibration expects for each pattern.")
    {
        Add(_calibration);
        Add(_patterns);
        Add(_theta);
        Add(_phi);
        Add(_frequency);
        Add(_device);
        SetAction(
            (arguments, cancellationToken) => Task.Run(() => Run(arguments, cancellationToken), cancellationToken)
        );
    }

    public static Frequency ParseFrequency(string text)
    {
        if (Dimension.Frequency.TryParse(text, out var hertz) && hertz > 0)
        {
            return Frequency.FromHertz(hertz);
        }

        throw new InputException($"--frequency is {UserText.Quote(text)}; it must be {Dimension.Frequency.Allowed}.");
    }

    private Direction? ReadDirection(ParseResult arguments) =>
        (arguments.GetValue(_theta), arguments.GetValue(_phi)) switch
        {
            (null, null) => null,
            ({ } theta, var phi) => Direction.FromDegrees(theta, phi ?? 0),
            _ => throw new InputException("--phi was given without --theta; give both."),
        };

    private void Run(ParseResult arguments, CancellationToken cancellationToken)
    {
        var terminal = new Terminal(arguments);
        var calibration = CalibrationFile.Read(arguments.GetRequiredValue(_calibration));
        calibration.RequireDevice(arguments.GetValue(_device));
        Frequency? frequency = arguments.GetValue(_frequency) is { } text ? ParseFrequency(text) : null;
        var predictions = PatternPredictions.Read(
            arguments.GetRequiredValue(_patterns),
            calibration,
            frequency,
            cancellationToken,
            ReadDirection(arguments)
        );
        calibration.Warnings.ToList().ForEach(terminal.Warn);
        predictions.Notes.ToList().ForEach(note => terminal.Progress("note: " + note));
        var powerColumn = PowerUnit.ColumnOf(PowerUnit.Of(calibration.Conditions));
        var rows = predictions.Values.Select(z => new OrderedDictionary<string, double>
        {
            ["re"] = z.Real,
            ["im"] = z.Imaginary,
            [powerColumn] = Decibels.OfAmplitude(z),
        });
        if (terminal.Json)
        {
            terminal.WriteJson(new { Predictions = rows });
            return;
        }

        terminal.Out.WriteLine(
            string.Join(
                terminal.Out.NewLine,
                rows.Select(row => Invariant($"{row["re"]},{row["im"]},{row[powerColumn]}"))
                    .Prepend($"re,im,{powerColumn}")
            )
        );
    }
}
