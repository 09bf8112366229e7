using System.CommandLine;
using System.Text.RegularExpressions;
using Hil.Calibration.Files;
using Hil.Calibration.Fitting;
using Hil.Calibration.Gating;
using Hil.Calibration.Measurements;
using Hil.Calibration.Results;
using Hil.Calibration.Touchstone;
using Hil.Core.Input;
using Hil.Host.CommandLine;
using Hil.Reports;

namespace Hil.Host.Calibration;

/// <summary><c>hil fit</c>: calibrates from files.</summary>
internal sealed partial class FitCommand : Command
{
    private readonly Argument<string> _measured = new("MEASURED")
    {
        Description = "A CSV file of readings, or a folder of Touchstone files with a CSV file that lists them.",
    };
    private readonly Option<string> _surface = new("--surface")
    {
        Description = "The surface's TOML file.",
        HelpName = "SURFACE.toml",
        Required = true,
    };
    private readonly Option<string> _out = new("--out")
    {
        Description = "Where to write the calibration.",
        HelpName = "CAL.json",
        Required = true,
    };
    private readonly Option<string?> _report = new("--report")
    {
        Description = "Also write a report with maps and plots.",
        HelpName = "REPORT.html",
    };
    private readonly Option<string?> _export = new("--export")
    {
        Description = "Also write the coefficients and the coupling matrix as CSV and Touchstone files.",
        HelpName = "FOLDER",
    };
    private readonly Option<string?> _device = new("--device")
    {
        Description = "The controller's identity, so that the calibration is refused for any other.",
        HelpName = "IDENTITY",
    };
    private readonly Option<string?> _parameter = new("--parameter")
    {
        Description = "The reading in each Touchstone file. Default: S21.",
        HelpName = "Sij",
    };
    private readonly Option<string[]> _frequencies = new("--frequency")
    {
        Description =
            "A frequency to take from Touchstone files, such as 12GHz; repeat it for several. Default: the surface's.",
    };
    private readonly Option<string?> _gate = new("--gate")
    {
        Description = "Take echoes out of each sweep: a width around the direct path, such as 4ns, or 12ns:16ns.",
        HelpName = "DELAYS",
    };
    private readonly Option<bool> _quick = new("--quick")
    {
        Description = "Try only the level curve, faulty elements, bench faults and fixed near coupling.",
    };

    public FitCommand()
        : base("fit", "Calibrate a surface from measurement files.")
    {
        Add(_measured);
        this.AddOptions(_surface, _out, _report, _export, _device, _parameter, _frequencies, _gate, _quick);
        this.SetBlockingAction(Run);
    }

    /// <summary>The ports of an S-parameter: S21 is to port 2 from port 1.</summary>
    private static (int To, int From)? ParsePorts(string? parameter)
    {
        if (parameter is null)
        {
            return null;
        }

        if (ParameterName().Match(parameter) is not { Success: true, Groups: var ports })
        {
            throw new InputException(
                $"--parameter is {UserText.Quote(parameter)}; it must be like S21, or S12_3 for a port above 9."
            );
        }

        return (int.Parse(ports["to"].ValueSpan, provider: null), int.Parse(ports["from"].ValueSpan, provider: null));
    }

    [GeneratedRegex(
        "^S(?:(?<to>[1-9])(?<from>[1-9])|(?<to>[1-9][0-9]{0,2})[_,](?<from>[1-9][0-9]{0,2}))$",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex ParameterName();

    private static void RequireDistinctFiles(params string?[] givenPaths)
    {
        var paths = givenPaths.OfType<string>().ToArray();
        var isNamedTwice = paths.Any(path => paths.Count(other => FilePaths.AreSame(path, other)) > 1);
        if (paths.Contains("") || isNamedTwice)
        {
            throw new InputException(
                "MEASURED, --surface, --out and --report must each name a file of its own, so that none is overwritten."
            );
        }
    }

    private TouchstoneSelection ReadSelection(ParseResult arguments) =>
        new()
        {
            Parameter = ParsePorts(arguments.GetValue(_parameter)),
            Frequencies = [.. (arguments.GetValue(_frequencies) ?? []).Select(FrequencyOption.Parse)],
            Gate = arguments.GetValue(_gate) is { } gate ? TimeGate.Parse(gate) : null,
        };

    private void Run(ParseResult arguments, CancellationToken cancellationToken)
    {
        var terminal = new Terminal(arguments);
        var input = arguments.GetRequiredValue(_measured);
        var output = arguments.GetRequiredValue(_out);
        var report = arguments.GetValue(_report);
        var surfacePath = arguments.GetRequiredValue(_surface);
        var surface = SurfaceFile.Read(surfacePath);
        var measurements = MeasurementFile.Read(input, surface, ReadSelection(arguments), cancellationToken);
        RequireDistinctFiles(measurements.Source, surfacePath, output, report);
        terminal.Note(measurements.Notes);

        // An interruption ends the search for a model early, and does not discard the fit.
        var settings = new FitSettings
        {
            Quick = arguments.GetValue(_quick),
            Progress = terminal.Progress,
            StopEarly = cancellationToken,
        };
        var calibration = Calibrator.Fit(measurements, surface, settings, CancellationToken.None) with
        {
            Device = arguments.GetValue(_device),
            Time = TimeProvider.System.GetUtcNow(),
            Conditions = new Dictionary<string, string>(measurements.Conditions)
            {
                ["measurements"] = Path.GetFileName(Path.TrimEndingDirectorySeparator(input)),
            },
        };
        CalibrationFile.Write(output, calibration);
        if (report is not null)
        {
            TextFile.Write(report, CalibrationReport.ToHtml(calibration, measurements));
        }

        if (arguments.GetValue(_export) is { } folder)
        {
            CoefficientTables.Write(folder, calibration);
        }

        CalibrationPrinter.Print(terminal, calibration);

        // The best model so far has been saved, and a script must still see that the fit did not end.
        cancellationToken.ThrowIfCancellationRequested();
    }
}
