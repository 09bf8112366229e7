using System.CommandLine;
using Hil.Calibration.Measurements;
using Hil.Calibration.Results;
using Hil.Core.Input;
using Hil.Core.Kernels;
using Hil.Host.CommandLine;
using Hil.Host.Settings;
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
            "A row for each pattern, with the columns of a measurement file, or one pattern as a grid. "
            + "Readings in it are ignored.",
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
        -DirectionInput.MaxThetaDegrees,
        DirectionInput.MaxThetaDegrees,
        Dimension.Degrees
    );
    private readonly Option<double?> _phi = CheckedOption.Number(
        "--phi",
        "DEG",
        "Its phi, with --theta. Default: 0.",
        -DirectionInput.MaxPhiDegrees,
        DirectionInput.MaxPhiDegrees,
        Dimension.Degrees
    );

    public PredictCommand()
        : base("predict", "Print the reading that a calibration expects for each pattern.")
    {
        Add(_calibration);
        Add(_patterns);
        this.AddOptions(_theta, _phi, _frequency, _device);
        this.SetBlockingAction(Run);
    }

    private void Run(ParseResult arguments, CancellationToken cancellationToken)
    {
        var terminal = new Terminal(arguments);
        var calibration = CalibrationFile.Read(arguments.GetRequiredValue(_calibration));
        calibration.RequireDevice(arguments.GetValue(_device));
        Frequency? frequency = arguments.GetValue(_frequency) is { } text ? FrequencyOption.Parse(text) : null;
        var direction = DirectionInput.Flags.ReadOptional(arguments.GetValue(_theta), arguments.GetValue(_phi));
        var path = arguments.GetRequiredValue(_patterns);
        var predictions = PatternPredictions.Read(path, calibration, frequency, cancellationToken, direction);
        terminal.Warn(calibration.Warnings);
        terminal.Note(predictions.Notes);

        var powerColumn = PowerUnit.ColumnOf(PowerUnit.Of(calibration.Conditions));
        var rows = predictions.Values.Select(reading => new OrderedDictionary<string, double>
        {
            ["re"] = reading.Real,
            ["im"] = reading.Imaginary,
            [powerColumn] = Decibels.OfAmplitude(reading),
        });
        if (terminal.Json)
        {
            terminal.WriteJson(new { Predictions = rows });
            return;
        }

        // One write is much quicker than a write for each row.
        var lines = rows.Select(row => Invariant($"{row["re"]},{row["im"]},{row[powerColumn]}"));
        terminal.Out.WriteLine(string.Join(terminal.Out.NewLine, lines.Prepend($"re,im,{powerColumn}")));
    }
}
