using System.Numerics;
using Hil.Association;
using Hil.Association.Patterns;
using Hil.Association.Rules;
using Hil.Calibration.Fitting;
using Hil.Calibration.Plans;
using Hil.Core.Responses;
using Hil.Core.Scenarios;
using Hil.Core.Surfaces;
using Hil.Drivers;
using Hil.Drivers.Receivers;
using Hil.Drivers.Sweeps;
using Hil.SimulatedDevices.Controllers;
using Hil.SimulatedDevices.Physics;
using Hil.SimulatedDevices.Receivers;
using Hil.SimulatedDevices.Serving;
using UnitsNet;
using static System.FormattableString;

var surface = new Surface(columns: 4, rows: 4, Length.FromMillimeters(5), Length.FromMillimeters(25), levels: 2);

// Two twins stand in for the lab. With real devices, leave this out and give their resource strings below.
var board = new SimulatedController(new ControllerBoard(surface.Rows, surface.Columns, 2));
using var boardServer = DeviceServer.Start(board);
using var analyserServer = DeviceServer.Start(ReceiverTwins.Create("keysight-pna", new Prototype(surface, board)));

// Drive the devices. Disposing them makes them safe.
var limits = new SafetyLimits { SourcePower = Power.FromMilliwatts(1) };
await using var controller = await Devices.OpenControllerAsync(new DeviceOptions("surface", boardServer.Resource), limits, default);
await using var analyser = await Devices.OpenReceiverAsync(new DeviceOptions("analyser", analyserServer.Resource), limits, default);
await analyser.ConfigureAsync(new ReceiverSettings(surface.Frequency), default);

// Calibrate.
var plan = new CalibrationPlan(surface, new PlanSettings { Repeats = 4 });
var sweep = await PatternSweep.CreateAsync(controller, analyser, triggerWired: false, default);
var readings = await sweep.MeasureAsync(plan.Blocks.Select(block => block.Patterns), default).ToListAsync();
var calibration = Calibrator.Fit(plan.Reduce(readings), surface);
Console.WriteLine($"Dead elements: {string.Join(", ", calibration.DeadElements)}");

// Associate, on the model alone.
var hall = HallState.FromModel(Scenario.PaperHall(seed: 1));
foreach (
    var (name, options) in new (string, AssociationOptions)[]
    {
        ("The paper", new()),
        ("My rule", new() { CustomRule = new FirstFour() }),
        ("Joint design", new() { Patterns = PatternMethod.Joint }),
    }
)
{
    Console.WriteLine(Invariant($"{name}: the weakest UAV gets {Associator.Decide(hall, options).Rates.Min():F2} bit/s/Hz"));
}

/// <summary>A rule of your own. This one is poor: every UAV takes APs 0 to 3.</summary>
internal sealed class FirstFour : IAssociationRule
{
    public IReadOnlyList<IReadOnlyList<int>> Choose(HallState hall, IReadOnlyList<IReadOnlyList<double>> scores) =>
        [.. hall.Scenario.Uavs.Select(_ => Enumerable.Range(0, 4).ToArray())];
}

/// <summary>What the simulated analyser sees: a surface whose element 5 is dead, and a little noise.</summary>
internal sealed class Prototype(Surface surface, ISimulatedSurface board) : IRadioPort
{
    private readonly Random _noise = new(1);
    private readonly SurfaceResponse _truth = SurfaceResponse.Nominal(surface) with
    {
        Feeder = [.. surface.NominalFeeder().Select((g, n) => n == 5 ? 0 : g)],
    };

    public Complex Transmission(double hertz, double sourceWatts, double sinceLatch) =>
        _truth.Predict(board.Pattern, Direction.Broadside) + (0.01 * new Complex(_noise.NextDouble() - 0.5, _noise.NextDouble() - 0.5));

    public void Receive(Span<Complex> samples, double centreHertz, double sampleRate, long firstSample, double sinceLatch) => samples.Clear();
}
