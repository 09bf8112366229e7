#nullable enable
using Hil.Core.Surfaces;
using Hil.Drivers.Turntables;
using Hil.SimulatedDevices.Serving;
using Hil.SimulatedDevices.Turntables;
using UnitsNet;

namespace Hil.Drivers.Tests.Rigs;

/// <param name="Refusals">Moves that ended in an error: an alarm, a lost position or a broken link.</param>
/// <param name="WrongArrivals">Moves that were reported as done with the shaft somewhere else.</param>
internal sealed record TableResult(
    int Arrivals,
    int Refusals,
    int Homings,
    int Openings,
    int WrongArrivals,
    bool LeftLimits
);

/// <summary>
/// A turntable for the soak, on a faulty link. Its board restarts whenever it is opened, and if it homes its own travel
/// is narrower than the limits, so that some moves raise an alarm.
/// </summary>
internal sealed class SoakTable : IAsyncDisposable
{
    private const int MovesPerOpening = 6;
    private const double ToleranceDegrees = 0.01;
    private static readonly AxisPoint Switches = new(75, 190);
    private static readonly AxisPoint Limits = new(90, 180);

    private readonly DirectoryInfo _state = Directory.CreateTempSubdirectory("hil-soak-");
    private readonly SimulatedTurntable _twin;
    private readonly DeviceOptions _options;
    private readonly Random _random;
    private IReferenceableTurntable? _table;
    private AxisPoint _target;
    private int _arrivals;
    private int _refusals;
    private int _homings;
    private int _openings;
    private int _wrongArrivals;

    /// <summary>The seed also chooses the board: one in four does not home, and every other one is a grblHAL.</summary>
    public SoakTable(Rig rig, FaultPlan faults, int seed)
    {
        var homes = seed % 4 != 3;
        var build = new TableBuild
        {
            Homes = homes,
            HasSoftLimits = homes,
            IsGrblHal = seed % 2 == 0,
            RestartsOnOpening = true,
            Switches = Switches,
        };
        // Without a simulator's serial number, its position is kept as a real one's is.
        _twin = new SimulatedTurntable(build) { SerialNumber = "" };
        Server = rig.Serve(_twin, new ServerOptions { Faults = faults });
        Server.OnRequest = CountHomings;
        _random = new Random(seed);
        _options = rig.Options(Server.Resource) with
        {
            StateFolder = _state.FullName,
            Speed = RotationalSpeed.FromDegreesPerSecond(360),
        };
    }

    public DeviceServer Server { get; }

    /// <summary>Whether the shaft stands where the last move said.</summary>
    public bool IsOnTarget => (_twin.Shaft.Position - _target).Length <= ToleranceDegrees;

    public TableResult Result
    {
        get
        {
            // Homing goes to the switches whatever the limits.
            var allowed = _twin.Build.Homes ? Switches : Limits;
            var farthest = _twin.Shaft.Farthest;
            var leftLimits = farthest.X > allowed.X + ToleranceDegrees || farthest.Y > allowed.Y + ToleranceDegrees;
            return new TableResult(_arrivals, _refusals, _homings, _openings, _wrongArrivals, leftLimits);
        }
    }

    /// <summary>Opens the table afresh and moves it about. It returns only after a move that arrived.</summary>
    public async Task<bool> MoveAboutAsync()
    {
        await CloseAsync();
        _table = (IReferenceableTurntable)await Devices.OpenTurntableAsync(_options, SafetyLimits.Default, default);
        _openings++;
        for (var move = 1; move <= MovesPerOpening; move++)
        {
            try
            {
                await MoveAsync(_table);
            }
            catch (DeviceException)
            {
                _refusals++;
                if (move == MovesPerOpening)
                {
                    throw;
                }
            }
        }

        return true;
    }

    public async ValueTask DisposeAsync()
    {
        await CloseAsync();
        _state.Delete(recursive: true);
    }

    private ValueTask CloseAsync() => _table?.DisposeAsync() ?? ValueTask.CompletedTask;

    private async Task MoveAsync(IReferenceableTurntable table)
    {
        if (!_twin.Build.Homes)
        {
            await DeclareIfLostAsync(table);
        }

        _target = new AxisPoint(_random.Next(-90, 91), _random.Next(-179, 180));
        await table.MoveToAsync(Direction.FromDegrees(_target.X, _target.Y), default);
        _arrivals++;
        _wrongArrivals += IsOnTarget ? 0 : 1;
    }

    /// <summary>Does what the refusal tells the user to do: look at the table, and say where it stands.</summary>
    private async Task DeclareIfLostAsync(IReferenceableTurntable table)
    {
        try
        {
            await table.ReadPositionAsync(default);
        }
        catch (DeviceException)
        {
            await table.DeclarePositionAsync(_twin.Direction.Theta, _twin.Direction.Phi, default);
        }
    }

    private byte[] CountHomings(byte[] request)
    {
        Interlocked.Add(ref _homings, request.AsSpan().Count("$H"u8));
        return request;
    }
}
