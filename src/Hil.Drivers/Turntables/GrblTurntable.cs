using Hil.Core.Input;
using Hil.Core.Surfaces;
using Hil.Drivers.Connections;
using Microsoft.Extensions.Logging;
using UnitsNet;
using static System.FormattableString;

namespace Hil.Drivers.Turntables;

/// <summary>
/// A table on GRBL 1.1 whose X axis is theta or azimuth and whose Y axis is phi or elevation, with a degree for a unit.
/// </summary>
internal sealed class GrblTurntable(Connection connection, GrblLink grbl, SafetyLimits limits)
    : Device(connection),
        ITurntable
{
    public const string DriverName = "grbl";
    private const int Homing = 22,
        StepsPerUnit = 100,
        MaxRate = 110,
        Acceleration = 120;

    private Dictionary<int, double> _settings = [];
    private CancellationTokenSource _stop = new();
    private GrblStatus? _atRest;
    private Wire? _movingOn;
    private bool _lost;

    public int Axes => Options.Axes;

    public static Task<GrblTurntable> OpenAsync(
        DeviceOptions options,
        SafetyLimits limits,
        CancellationToken cancellationToken
    )
    {
        var grbl = new GrblLink();
        // Greeting a moving table includes braking it.
        var greeting = new Greeting(grbl.IdentifyAsync, IsBoard: true, TimeSpan.FromSeconds(3));
        return OpenAsync(
            options,
            greeting,
            connection => Task.FromResult(new GrblTurntable(connection, grbl, limits)),
            cancellationToken
        );
    }

    public bool CanReach(Direction direction) => AxesFor(direction) is not null;

    public async Task MoveToAsync(Direction direction, CancellationToken cancellationToken)
    {
        var (x, y) = AxesFor(direction)
            ?? throw new InputException(
                Invariant($"{Name}: theta {direction.Theta.Degrees:0.###} and phi {direction.Phi.Degrees:0.###} ")
                    + Invariant($"degrees are out of reach; {Options.Mount.AxisNames().First} goes from ")
                    + Invariant($"{limits.Theta.Min.Degrees} to {limits.Theta.Max.Degrees}, and {PhiRange()}.")
            );
        using var stopped = CancellationTokenSource.CreateLinkedTokenSource(cancellationToken, _stop.Token);
        try
        {
            await Connection.RunAsync(new Operation("homing", TravelTime(1440)), HomeIfLockedAsync, stopped.Token);
            var distance = double.Hypot(x - _atRest!.X, Axes == 2 ? y - _atRest.Y : 0);
            await Connection.RunAsync(
                new Operation("turning", TravelTime(distance)),
                (wire, token) => MoveAsync(wire, x, y, token),
                stopped.Token
            );
        }
        catch (OperationCanceledException) when (stopped.IsCancellationRequested)
        {
            // Getting back in step brakes the table.
            await PingAsync(CancellationToken.None).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            cancellationToken.ThrowIfCancellationRequested();
            throw new DeviceException(Name, "it was stopped before it arrived.");
        }
    }

    public Task<Direction> ReadPositionAsync(CancellationToken cancellationToken) =>
        Connection.RunAsync(
            new Operation("reading its position"),
            async (wire, token) =>
            {
                var status = await ReadKnownPositionAsync(wire, token);
                return Options.Mount.DirectionAt(status.X, Axes == 2 ? status.Y : 0);
            },
            cancellationToken
        );

    public override async Task MakeSafeAsync(CancellationToken cancellationToken)
    {
        await Interlocked.Exchange(ref _stop, new CancellationTokenSource()).CancelAsync();
        await PingAsync(cancellationToken);
    }

    protected override Task PingAsync(Wire wire, CancellationToken cancellationToken) =>
        grbl.ReadStatusAsync(wire, cancellationToken);

    // GRBL counts steps from wherever it starts up. At rest that place is known; in mid-move it is not.
    protected override async Task RestoreAsync(Wire wire, CancellationToken cancellationToken)
    {
        _settings = await grbl.ReadSettingsAsync(wire, cancellationToken);
        var status = await grbl.ReadStatusAsync(wire, cancellationToken);
        if (status.State != "Alarm" && _movingOn is not null)
        {
            // On a new link the banner may have been missed.
            _lost |= grbl.HasRestarted || (wire != _movingOn && status.AtMachineZero);
        }
        else if (status.State != "Alarm" && _atRest is { } known && !IsAt(status, known.X, known.Y))
        {
            Options.Logger.LogWarning("{Device}: the turntable has restarted; its position is being restored.", Name);
            await grbl.SetPositionAsync(wire, known.X, known.Y, cancellationToken);
            status = known;
        }

        (_atRest, _movingOn, grbl.HasRestarted) = (status, null, false);
    }

    private static bool Within(double degrees, (Angle Min, Angle Max) travel) =>
        degrees >= travel.Min.Degrees - 1e-9 && degrees <= travel.Max.Degrees + 1e-9;

    private string PhiRange() =>
        Axes == 1
            ? "a table of one axis has phi 0 or 180"
            : Invariant(
                $"{Options.Mount.AxisNames().Second} from {limits.Phi.Min.Degrees} to {limits.Phi.Max.Degrees}"
            );

    private (double X, double Y)? AxesFor(Direction direction)
    {
        var (first, second) = Options.Mount.AxesOf(direction);
        var theta = Math.Round(first, 3);
        var phi = Math.Round(second, 3);
        IEnumerable<(double X, double Y)> ways =
            Options.Mount == TableMount.AzimuthElevation ? (Axes == 2 || phi == 0 ? [(theta, phi)] : [])
            : Axes == 2 ? [(theta, phi), (theta, phi - 360), (theta, phi + 360)]
            : theta == 0 || phi % 360 == 0 ? [(theta, 0)]
            : phi % 180 == 0 ? [(-theta, 0)]
            : [];
        return ways.Where(way => Within(way.X, limits.Theta) && (Axes == 1 || Within(way.Y, limits.Phi)))
            .Cast<(double, double)?>()
            .FirstOrDefault();
    }

    private double Least(int setting, double otherwise) =>
        Enumerable.Range(setting, Axes).Min(axis => _settings.GetValueOrDefault(axis, otherwise));

    private TimeSpan TravelTime(double degrees)
    {
        var speed = Math.Min(Options.Speed.DegreesPerSecond, Least(MaxRate, 500) / 60);
        return TimeSpan.FromSeconds(Math.Min(86_400, 1.2 * ((degrees / speed) + (speed / Least(Acceleration, 10)))));
    }

    private bool IsAt(GrblStatus status, double x, double y) =>
        Math.Max(Math.Abs(status.X - x), Axes == 2 ? Math.Abs(status.Y - y) : 0)
        <= (1 / Least(StepsPerUnit, 250)) + 0.002;

    private async Task HomeIfLockedAsync(Wire wire, CancellationToken cancellationToken)
    {
        // The time allowed is for homing, and a table that has gone must not be waited for so long.
        var status = await wire.WithinAsync(
            Options.Timeout,
            token => grbl.ReadStatusAsync(wire, token),
            cancellationToken
        ) ?? throw new TimeoutException();
        if (status.State == "Alarm" && _settings.ContainsKey(Homing))
        {
            Options.Logger.LogInformation("{Device}: homing.", Name);
            await grbl.CommandAsync(wire, "$H", cancellationToken);
            (_atRest, _lost) = (await grbl.ReadStatusAsync(wire, cancellationToken), false);
        }
    }

    private async Task<GrblStatus> ReadKnownPositionAsync(Wire wire, CancellationToken cancellationToken) =>
        await grbl.ReadStatusAsync(wire, cancellationToken) is { State: not "Alarm" } status && !_lost
            ? status
            : throw new DeviceException(
                Name,
                _lost
                    ? "it restarted while turning, and has lost its position."
                    : "it is locked by an alarm, and does not know its position.",
                null,
                "Home it, or turn it to zero by hand and switch it off and on."
            );

    private async Task MoveAsync(Wire wire, double x, double y, CancellationToken cancellationToken)
    {
        if (!IsAt(await ReadKnownPositionAsync(wire, cancellationToken), x, y))
        {
            _movingOn = wire;
            await grbl.CommandAsync(
                wire,
                Invariant($"G21 G90 G1 X{x:F3}{(Axes == 2 ? Invariant($" Y{y:F3}") : "")} ")
                    + Invariant($"F{Options.Speed.DegreesPerSecond * 60:F1}"),
                cancellationToken
            );
            // "ok" only means queued, but a dwell is acknowledged when the motion before it has ended.
            await grbl.CommandAsync(wire, "G4 P0.01", cancellationToken);
            (_atRest, _movingOn) = (await grbl.ReadStatusAsync(wire, cancellationToken), null);
            if (!IsAt(_atRest, x, y))
            {
                throw new InvalidDataException(Invariant($"it stopped at {_atRest.X}, {_atRest.Y}"));
            }
        }
    }
}
