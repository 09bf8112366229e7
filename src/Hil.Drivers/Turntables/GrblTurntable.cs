using Hil.Core.Surfaces;
using Hil.Drivers.Connections;
using Microsoft.Extensions.Logging;

namespace Hil.Drivers.Turntables;

/// <summary>
/// The driver for a turntable on GRBL 1.1. Its X axis is theta or azimuth, its Y axis is phi or elevation, and one of
/// GRBL's units is a degree. It moves only while its position is known.
/// </summary>
internal sealed partial class GrblTurntable : Device, IReferenceableTurntable
{
    public const string DriverName = "grbl";
    private static readonly TimeSpan BrakingTime = TimeSpan.FromSeconds(3);

    private readonly GrblProtocol _grbl;
    private readonly TableTravel _travel;
    private readonly PositionTracker _position;

    private CancellationTokenSource _stop = new();

    private bool _hasArrived;

    private GrblTurntable(Connection connection, GrblProtocol grbl, SafetyLimits limits, PositionFile? file)
        : base(connection)
    {
        _grbl = grbl;
        _travel = new TableTravel(Options, limits);
        _position = new PositionTracker(Options, Identity.ToString(), _travel, file);
    }

    public int Axes => Options.Axes;

    private GrblSettings Settings => _position.Settings;

    public static Task<GrblTurntable> OpenAsync(
        DeviceOptions options,
        SafetyLimits limits,
        CancellationToken cancellationToken
    )
    {
        var grbl = new GrblProtocol();
        return OpenAsync(
            options,
            new Handshake(grbl.IdentifyAsync, IsBoard: true, BrakingTime),
            async connection =>
            {
                var file = await PositionFile.FindAsync(connection, cancellationToken).ConfigureAwait(false);
                return new GrblTurntable(connection, grbl, limits, file);
            },
            cancellationToken
        );
    }

    public bool CanReach(Direction direction) => _travel.AnglesFor(direction) is not null;

    public async Task MoveToAsync(Direction direction, CancellationToken cancellationToken)
    {
        var target = _travel.AnglesFor(direction) ?? throw _travel.OutOfReach(direction);
        _hasArrived = false;
        await RunStoppableAsync(token => HomeAndMoveAsync(target, token), cancellationToken).ConfigureAwait(false);
        _hasArrived = true;
    }

    public async Task<Direction> ReadPositionAsync(CancellationToken cancellationToken)
    {
        var angles = await ReadAnglesAsync(cancellationToken).ConfigureAwait(false);
        return Options.Mount.DirectionAt(angles.X, angles.Y);
    }

    public async Task<AxisPair> ReadAnglesAsync(CancellationToken cancellationToken)
    {
        var angles = await Connection
            .RunAsync(
                new Operation("reading its position"),
                async (wire, token) =>
                {
                    await UpdatePositionAsync(wire, token).ConfigureAwait(false);
                    return _position.RequireKnown();
                },
                cancellationToken
            )
            .ConfigureAwait(false);
        return Axes == 2 ? angles : angles with { Y = 0 };
    }

    public override async Task MakeSafeAsync(CancellationToken cancellationToken)
    {
        var motionUnderWay = Interlocked.Exchange(ref _stop, new CancellationTokenSource());
        await motionUnderWay.CancelAsync().ConfigureAwait(false);
        await PingAsync(cancellationToken).ConfigureAwait(false);
    }

    // At zero, a board that restarts on opening is right for any program and any user, with or without the record.
    public async Task ParkAsync(CancellationToken cancellationToken)
    {
        var wouldForget = _position.RestartsOnOpening && _position.IsRecorded && !Settings.IsHomingEnabled;
        var isAway = _hasArrived && _position.IsKnown && _position.Record.Angles() != default;
        _hasArrived = false;
        if (wouldForget && isAway && _travel.Contains(default))
        {
            Options.Logger.LogInformation("{Device}: parking at zero.", Name);
            await RunStoppableAsync(token => HomeAndMoveAsync(default, token), cancellationToken).ConfigureAwait(false);
        }
    }

    protected override Task PingAsync(Wire wire, CancellationToken cancellationToken) =>
        _grbl.ReadStatusAsync(wire, cancellationToken);

    protected override async Task RestoreAsync(Wire wire, CancellationToken cancellationToken)
    {
        var lines = await _grbl.CommandAsync(wire, "$$", cancellationToken).ConfigureAwait(false);
        _position.Settings = new GrblSettings(lines, Axes);
        if (Settings.ReportsInches)
        {
            throw new DeviceException(
                Name,
                "it reports in inches ($13=1), so its positions are not degrees.",
                cure: "Send it $13=0."
            );
        }

        await UpdatePositionAsync(wire, cancellationToken).ConfigureAwait(false);
    }

    private async Task<GrblStatus> UpdatePositionAsync(Wire wire, CancellationToken cancellationToken)
    {
        // Reports have no checksum, and a damaged one must not cost the position. A moving table never agrees either.
        var first = await _grbl.ReadStatusAsync(wire, cancellationToken).ConfigureAwait(false);
        var status = _position.Confirms(first)
            ? first
            : await _grbl.ReadStatusAsync(wire, cancellationToken).ConfigureAwait(false);
        if (status.Machine != first.Machine || status.State != first.State)
        {
            throw new InvalidDataException($"it reported {first.Machine} and then {status.Machine}");
        }

        _position.Update(status, _grbl.TakeEvents());
        return status;
    }

    private async Task RunStoppableAsync(Func<CancellationToken, Task> motion, CancellationToken cancellationToken)
    {
        using var stopped = CancellationTokenSource.CreateLinkedTokenSource(cancellationToken, _stop.Token);
        try
        {
            await motion(stopped.Token).ConfigureAwait(false);
        }
        catch (OperationCanceledException) when (stopped.IsCancellationRequested)
        {
            // Getting back in step brakes the table, or ends its homing.
            await PingAsync(CancellationToken.None).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            cancellationToken.ThrowIfCancellationRequested();
            throw new DeviceException(Name, "it was stopped before it arrived.");
        }
    }

    private async Task HomeAndMoveAsync(AxisPair target, CancellationToken cancellationToken)
    {
        // Under the short deadline: a table that has gone must not be waited for as long as a move takes.
        await Connection
            .RunAsync(new Operation("reading its position"), UpdatePositionAsync, cancellationToken)
            .ConfigureAwait(false);
        if (!_position.IsKnown && Settings.IsHomingEnabled)
        {
            await RunHomingAsync(cancellationToken).ConfigureAwait(false);
        }

        var time = Settings.TravelTime(_position.Record.Angles().DistanceTo(target), Options.Speed);
        await Connection
            .RunAsync(
                new Operation("turning", time),
                (wire, token) => MoveAsync(wire, target, token),
                cancellationToken
            )
            .ConfigureAwait(false);
    }

    private async Task MoveAsync(Wire wire, AxisPair asked, CancellationToken cancellationToken)
    {
        // Since the last look, another caller may have had a turn on the link, or a retry may have begun.
        await UpdatePositionAsync(wire, cancellationToken).ConfigureAwait(false);
        var start = _position.RequireKnown();
        _position.WarnIfAssumed();
        var target = Axes == 2 ? asked : asked with { Y = start.Y };
        if (start.IsNear(target, Settings.Tolerance))
        {
            return;
        }

        RequireShortOfHomingSwitches(target);
        _position.BeginMove(target);
        await _grbl.MoveByAsync(wire, target - start, cancellationToken).ConfigureAwait(false);
        await UpdatePositionAsync(wire, cancellationToken).ConfigureAwait(false);
        var end = _position.RequireKnown();
        if (!end.IsNear(target, Settings.Tolerance))
        {
            throw new InvalidDataException($"it stopped at {end}");
        }
    }
}
