using System.CommandLine;
using Hil.Association.Learning;
using Hil.Association.Patterns;
using Hil.Association.Probing;
using Hil.Bench.Files;
using Hil.Bench.Flights;
using Hil.Bench.Running;
using Hil.Bench.Store;
using Hil.Core.Channels;
using Hil.Core.Input;
using Hil.Core.Pilots;
using Hil.Host.Association;
using Hil.Host.CommandLine;
using Hil.Host.Settings;
using static System.FormattableString;

namespace Hil.Host.Benches;

/// <summary><c>hil run</c>: flies the scenario, and in each interval probes, associates and measures.</summary>
internal sealed class RunCommand : Command
{
    private readonly Option<int?> _intervals = CheckedOption.Count(
        "--intervals",
        "Cut the flight into this many intervals.",
        1,
        RunSettings.MaxIntervals
    );
    private readonly Option<bool> _calibrate = new("--calibrate")
    {
        Description = "First calibrate each surface that has no calibration.",
    };
    private readonly Option<bool> _noCalibration = new("--no-calibration")
    {
        Description = "Design on the nominal model.",
    };
    private readonly Option<bool> _compare = new("--compare")
    {
        Description = "Run each interval with and without the calibration.",
    };
    private readonly Option<bool> _locate = new("--locate")
    {
        Description = "Estimate the directions from a pattern sweep instead of the flight plan.",
    };
    private readonly Option<bool> _realTime = new("--real-time")
    {
        Description = "Start no interval before its time in the flight.",
    };
    private readonly Option<bool> _paperHall = new("--paper-hall")
    {
        Description = "Fly the paper's hall, which has no echoes, in place of the built-in factory.",
    };

    private readonly Option<DesignBasis?> _designOn = CheckedOption.Choice<DesignBasis>(
        "--design-on",
        "What joint design takes the channel to be. Default: each AP finds out from its probes."
    );

    private readonly Option<int?> _fieldCaptures = CheckedOption.Count(
        "--field-captures",
        "The captures in a sweep of the field. Default: as many as the surface needs.",
        FieldSweep.MinLength,
        FieldSweep.MaxLength
    );

    private readonly Option<double?> _hold = AssociationArguments.Hold(
        "How long the patterns must last, such as 500ms. Default for joint design in flight: the interval."
    );

    private readonly AssociationArguments _association;

    public RunCommand()
        : base("run", "Probe, associate, configure and measure in every interval of the flight.")
    {
        Add(BenchArguments.Bench);
        _association = new AssociationArguments(this);
        this.AddOptions(
            _paperHall,
            _designOn,
            _fieldCaptures,
            _hold,
            _intervals,
            _calibrate,
            _noCalibration,
            BenchArguments.Calibration,
            _compare,
            _locate,
            _realTime,
            BenchArguments.Seed,
            BenchArguments.Name,
            BenchArguments.Store,
            BenchArguments.Pty
        );

        SetAction(RunAsync);
    }

    /// <summary>The simulator passes every band evenly, which the hall that it stands for might not.</summary>
    private static void WarnOfWideBand(BenchFile bench, Terminal terminal)
    {
        var occupied = bench.Receiver.SampleRate * PilotFrame.OccupiedShare;
        var isSimulated = bench.Stations.Any(station => station.IsSimulated);
        if (isSimulated && FlatBand.Of(bench.Scenario) is { } flat && occupied > flat)
        {
            terminal.Warn(
                Invariant($"The pilots occupy {occupied.Megahertz:G3} MHz, ")
                    + Invariant($"and this channel is flat over {flat.Megahertz:G2} MHz. ")
                    + "It is simulated as flat, so a real hall would give lower rates; lower sample_rate."
            );
        }
    }

    private BenchFile LoadBench(ParseResult arguments)
    {
        if (!arguments.GetValue(_paperHall))
        {
            return BenchArguments.LoadBench(arguments);
        }

        if (arguments.GetValue(BenchArguments.Bench) is { } path)
        {
            throw new InputException($"--paper-hall is a bench of its own; leave it or {UserText.Quote(path)} out.");
        }

        return BenchArguments.BuiltIn("hall", arguments.GetValue(BenchArguments.Seed));
    }

    private RunOverrides ReadOverrides(ParseResult arguments, BenchFile bench) =>
        BenchArguments.Overrides(arguments) with
        {
            Association = _association.Override(bench.Settings.Association, arguments),
            Probe = arguments.GetValue<ProbeKind?>("--probe"),
            Intervals = arguments.GetValue(_intervals),
            Calibrate = arguments.TrueOrNull(_calibrate),
            IgnoreCalibration = arguments.TrueOrNull(_noCalibration),
            Compare = arguments.TrueOrNull(_compare),
            Locate = arguments.TrueOrNull(_locate),
            RealTime = arguments.TrueOrNull(_realTime),
            DesignOn = arguments.GetValue(_designOn),
            FieldCaptures = arguments.GetValue(_fieldCaptures),
            HoldSeconds = arguments.GetValue(_hold),
        };

    private async Task RunAsync(ParseResult arguments, CancellationToken cancellationToken)
    {
        var terminal = new Terminal(arguments);
        var bench = LoadBench(arguments);
        var settings = ReadOverrides(arguments, bench).ApplyTo(bench.Settings);
        new FlightProcedure().Validate(settings, bench);
        if (arguments.GetValue(_designOn) is { } basis && settings.Association.Patterns != PatternMethod.Joint)
        {
            throw new InputException(
                $"--design-on {EnumWords.Of(basis)} applies to joint design; add --patterns joint."
            );
        }

        WarnOfWideBand(bench, terminal);
        using var store = BenchArguments.OpenStore(arguments);
        var run = await new RunLauncher(arguments, store).StartAsync(bench, settings, cancellationToken);

        var lackedCalibration = !settings.IgnoreCalibration && run.CalibratedAps().Count == 0;
        if (lackedCalibration && store.FindCalibrated(RunStore.Latest) is not null)
        {
            terminal.Progress("This run used no calibration. To use the store's newest, add --calibration latest.");
        }

        var userChosePatterns = arguments.GetValue<PatternMethod?>("--patterns") is not null;
        if (settings.Association.Patterns == PatternMethod.Paper && !userChosePatterns)
        {
            terminal.Progress(
                "The paper's patterns raise a sum of ratios and can starve a UAV. "
                    + "To serve the weakest, add --patterns joint."
            );
        }
    }
}
