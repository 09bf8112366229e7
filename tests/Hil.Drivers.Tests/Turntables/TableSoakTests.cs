using Hil.Drivers.Turntables;
using Hil.SimulatedDevices.Serving;
using Hil.SimulatedDevices.Turntables;

namespace Hil.Drivers.Tests.Turntables;

/// <summary>
/// Many commands in a row, with power failures, pulled cables, alarms and interruptions at seeded places.
/// </summary>
public sealed class TableSoakTests : TableTest
{
    private const int Commands = 20;
    private const int MovesPerCommand = 4;
    private const double MishapRate = 0.05;
    private const double Tolerance = 0.01;

    // The board's own travel is the narrower in theta, so that some moves raise a soft-limit alarm.
    private static readonly AxisPoint Switches = new(75, 190);
    private static readonly AxisPoint Limits = new(90, 180);

    private CancellationTokenSource _interrupt;
    private int _arrivals;
    private int _refusals;
    private int _mishaps;

    public static TheoryData<int, bool, bool, bool> Boards =>
        new()
        {
            { 1, false, false, false },
            { 2, false, false, true },
            { 3, false, true, false },
            { 4, false, true, true },
            { 5, true, false, false },
            { 6, true, false, true },
            { 7, true, true, false },
            { 8, true, true, true },
        };

    [Theory]
    [Trait("Category", "Slow")]
    [MemberData(nameof(Boards))]
    public async Task The_shaft_stays_within_its_limits_and_every_arrival_is_true(
        int seed,
        bool homes,
        bool isGrblHal,
        bool restartsOnOpening
    )
    {
        var build = new TableBuild
        {
            Homes = homes,
            HasSoftLimits = homes,
            IsGrblHal = isGrblHal,
            RestartsOnOpening = restartsOnOpening,
            Switches = Switches,
        };
        var twin = Board(build);
        var server = Rig.Serve(twin);
        var mishaps = new Random(seed);
        var targets = new Random(mishaps.Next());
        for (var command = 0; command < Commands; command++)
        {
            using var interrupt = new CancellationTokenSource();
            _interrupt = interrupt;
            await using var table = (IReferenceableTurntable)await OpenAsync(server, interrupt.Token);
            await RecoverAsync(table, twin);
            server.OnRequest = bytes => WithMishap(server, mishaps, bytes);
            await MoveAboutAsync(table, twin, targets);
            server.OnRequest = null;
        }

        var allowed = homes ? Switches : Limits;
        Assert.InRange(twin.Shaft.Farthest.X, 0, allowed.X + Tolerance);
        Assert.InRange(twin.Shaft.Farthest.Y, 0, allowed.Y + Tolerance);
        Assert.InRange(_arrivals, Commands / 2, Commands * MovesPerCommand);
        Assert.NotEqual(0, _refusals);
        Assert.NotEqual(0, _mishaps);
    }

    /// <summary>Does what a refusal tells the user to do.</summary>
    private static async Task RecoverAsync(IReferenceableTurntable table, SimulatedTurntable twin)
    {
        if (!twin.Build.Homes && await Record.ExceptionAsync(() => table.ReadPositionAsync(default)) is not null)
        {
            await table.DeclarePositionAsync(twin.Direction.Theta, twin.Direction.Phi, default);
        }
    }

    private async Task MoveAboutAsync(ITurntable table, SimulatedTurntable twin, Random targets)
    {
        try
        {
            for (var move = 0; move < MovesPerCommand; move++)
            {
                var theta = targets.Next(-90, 91);
                var phi = targets.Next(-179, 180);
                await MoveAsync(table, theta, phi, _interrupt.Token);
                AssertAt(twin, theta, phi);
                _arrivals++;
            }
        }
        catch (Exception e) when (e is DeviceException or OperationCanceledException)
        {
            _refusals++;
        }
    }

    private byte[] WithMishap(DeviceServer server, Random random, byte[] request)
    {
        if (random.NextDouble() >= MishapRate)
        {
            return request;
        }

        _mishaps++;
        switch (random.Next(3))
        {
            case 0:
                server.Reset();
                break;
            case 1:
                server.Unplug();
                server.Plug();
                break;
            default:
                _ = _interrupt.CancelAsync();
                break;
        }

        return request;
    }
}
