using System.CommandLine;
using Hil.Bench.Files;
using Hil.Bench.Running;
using Hil.Bench.Store;
using Hil.Calibration.Results;
using Hil.Core.Input;
using Hil.Host.CommandLine;

namespace Hil.Host.Benches;

/// <summary><c>hil calibrate</c>: plans, measures, fits and validates.</summary>
internal sealed class CalibrateCommand : Command
{
    private readonly Option<int[]> _aps = new("--ap")
    {
        Description = "Only this AP. May be given more than once.",
        HelpName = "N",
    };
    private readonly Option<bool> _dryRun = new("--dry-run")
    {
        Description = "Only say how many readings it takes, and how long.",
    };
    private readonly Option<bool> _check = new("--check")
    {
        Description = "Only check, with a few patterns, that a stored calibration still holds. Exits 1 if not.",
    };
    private readonly Option<string?> _out = new("--out")
    {
        Description = "Also save the calibration here, when there is one surface.",
        HelpName = "CAL.json",
    };
    private readonly Option<double?> _accuracy = CheckedOption.Number(
        "--accuracy",
        "DB",
        "Stop once the prediction error is this low, such as -35.",
        -100,
        -3,
        Dimension.Decibels
    );

    public CalibrateCommand()
        : base("calibrate", "Measure each surface and fit its model.")
    {
        Add(BenchArguments.Bench);
        this.AddOptions(
            _aps,
            _accuracy,
            _dryRun,
            _out,
            _check,
            BenchArguments.Gate,
            BenchArguments.Calibration,
            BenchArguments.Seed,
            BenchArguments.Name,
            BenchArguments.Store,
            BenchArguments.Pty
        );

        SetAction(RunAsync);
    }

    private async Task RunAsync(ParseResult arguments, CancellationToken cancellationToken)
    {
        var bench = BenchArguments.LoadBench(arguments);
        var overrides = BenchArguments.Overrides(arguments) with
        {
            Kind = arguments.GetValue(_check) ? RunKind.Check : RunKind.Calibration,
            Aps = arguments.GetValue(_aps),
            AccuracyDb = arguments.GetValue(_accuracy),
        };
        var settings = overrides.ApplyTo(bench.Settings);
        settings.Validate(bench);
        var path = arguments.GetValue(_out);
        var chosen = bench.Stations.Where(station => station.IsAmong(settings.Aps)).ToArray();
        if (path is not null && chosen.Length > 1)
        {
            throw new InputException(
                "--out holds one calibration, and this bench has several surfaces; "
                    + "choose one with --ap, or take the files from the run's folder."
            );
        }

        if (arguments.GetValue(_dryRun))
        {
            await PrintForecastAsync(new Terminal(arguments), bench, settings, cancellationToken);
            return;
        }

        if (path is not null)
        {
            TextFile.RequireWritable(path);
        }

        using var store = BenchArguments.OpenStore(arguments);
        var run = await new RunLauncher(arguments, store).StartAsync(bench, settings, cancellationToken);
        if (path is not null && run.Calibration(chosen[0].Ap) is { } calibration)
        {
            CalibrationFile.Write(path, calibration);
        }
    }

    private static async Task PrintForecastAsync(
        Terminal terminal,
        BenchFile bench,
        RunSettings settings,
        CancellationToken cancellationToken
    )
    {
        await using var hosted = await HostedBench.StartAsync(bench, terminal, cancellationToken);
        var forecast = await BenchRunner.ForecastAsync(hosted.Session, settings, cancellationToken);
        var result = new
        {
            forecast.Surfaces,
            forecast.Readings,
            forecast.Directions,
            Seconds = forecast.Duration?.TotalSeconds,
        };
        terminal.Write(result, forecast.ToString());
    }
}
