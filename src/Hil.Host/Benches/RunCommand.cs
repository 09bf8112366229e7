using System.CommandLine;
using Hil.Association.Patterns;
using Hil.Association.Probing;
using Hil.Bench.Running;
using Hil.Host.Association;
using Hil.Host.CommandLine;

namespace Hil.Host.Benches;

/// <summary><c>hil run</c>: the whole loop.</summary>
internal sealed class RunCommand : Command
{
    private readonly Option<int?> _intervals = CheckedOption.Count(
        "--intervals",
        "Cut the flight into this many intervals.",
        1,
        RunSettings.MaxIntervals
    );
    private readonly Option<bool> _calibrate = new("--calibrate") { Description = "First calibrate each surface that has no calibration." };
    private readonly Option<bool> _noCalibration = new("--no-calibration") { Description = "Design on the nominal model." };
    private readonly Option<bool> _compare = new("--compare") { Description = "Run each interval with and without the calibration." };
    private readonly Option<bool> _locate = new("--locate")
    {
        Description = "Estimate the directions from a pattern sweep instead of the flight plan.",
    };
    private readonly Option<bool> _realTime = new("--real-time") { Description = "Start no interval before its time in the flight." };
    private readonly AssociationArguments _association;

    public RunCommand()
        : base("run", "Probe, associate, configure and measure in every interval of the flight.")
    {
        Add(BenchArguments.Bench);
        _association = new AssociationArguments(this);
        foreach (
            var option in new Option[]
            {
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
                BenchArguments.Pty,
            }
        )
        {
            Add(option);
        }

        SetAction(RunAsync);
    }

    private async Task RunAsync(ParseResult arguments, CancellationToken cancellationToken)
    {
        var bench = BenchArguments.LoadBench(arguments);
        var usual = bench.Settings;
        var settings = usual with
        {
            Name = arguments.GetValue(BenchArguments.Name),
            Association = _association.Override(usual.Association, arguments),
            Probe = arguments.GetValue<ProbeKind?>("--probe") ?? usual.Probe,
            Intervals = arguments.GetValue(_intervals),
            Calibrate = arguments.GetValue(_calibrate) || usual.Calibrate,
            IgnoreCalibration = arguments.GetValue(_noCalibration),
            CalibrationRun = arguments.GetValue(BenchArguments.Calibration),
            Compare = arguments.GetValue(_compare) || usual.Compare,
            Locate = arguments.GetValue(_locate) || usual.Locate,
            RealTime = arguments.GetValue(_realTime) || usual.RealTime,
        };
        settings.Validate(bench);
        using var store = BenchArguments.OpenStore(arguments);
        var run = await new Recording(arguments, store).RunAsync(bench, (runner, token) => runner.StartAsync(settings, token), cancellationToken);
        if (!settings.IgnoreCalibration && run.CalibratedAps().Count == 0 && store.FindCalibrated("latest") is not null)
        {
            new Terminal(arguments).Progress("This run used no calibration. To use the store's newest, add --calibration latest.");
        }

        if (settings.Association.Patterns == PatternMethod.Paper && arguments.GetValue<PatternMethod?>("--patterns") is null)
        {
            new Terminal(arguments).Progress(
                "The paper's patterns raise a sum of ratios and can starve a UAV. To serve the weakest, add --patterns joint."
            );
        }
    }
}
