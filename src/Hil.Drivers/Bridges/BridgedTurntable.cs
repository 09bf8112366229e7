using Hil.Core.Input;
using Hil.Core.Surfaces;
using Hil.Drivers.Connections;
using Hil.Drivers.Turntables;

namespace Hil.Drivers.Bridges;

/// <summary>
/// A turntable behind a bridge. A library that is started again may take any place for zero, and the travel would then
/// be counted from there. So after a restart the table moves only if it reports the place at which it was left.
/// </summary>
internal sealed class BridgedTurntable : BridgedDevice, ITurntable
{
    private readonly TableTravel _travel;
    private string _instance;

    /// <summary>Null while it moves, and after a move that did not end.</summary>
    private AxisPair? _restingAt;
    private bool _hasMoved;
    private bool _isLost;

    public BridgedTurntable(Connection connection, BridgeHandshake handshake, SafetyLimits limits)
        : base(connection, handshake)
    {
        if (Options.Axes < Axes)
        {
            throw new InputException(
                $"{Name}: the bench file gives it one axis, and its bridge has two; make them agree."
            );
        }

        _travel = new TableTravel(Options with { Axes = Axes }, limits);
        _instance = Instance;
    }

    public int Axes => Description.Axes;

    public bool CanReach(Direction direction) => _travel.AnglesFor(direction) is not null;

    public Task MoveToAsync(Direction direction, CancellationToken cancellationToken)
    {
        var target = _travel.AnglesFor(direction) ?? throw _travel.OutOfReach(direction);
        return RunAsync("turning", (wire, token) => MoveAsync(wire, target, token), cancellationToken);
    }

    public async Task<Direction> ReadPositionAsync(CancellationToken cancellationToken)
    {
        var reported = await RunAsync("reading its position", AskPositionAsync, cancellationToken)
            .ConfigureAwait(false);
        RequireKnownZero();
        var angles = reported
            ?? _restingAt
            ?? throw new DeviceException(
                Name,
                "its position is unknown until it has moved.",
                cure: "Give its bridge a position function."
            );
        return Options.Mount.DirectionAt(angles.X, angles.Y);
    }

    protected override Task PingAsync(Wire wire, CancellationToken cancellationToken)
    {
        RequireKnownZero();
        return base.PingAsync(wire, cancellationToken);
    }

    protected override async Task RestoreAsync(Wire wire, CancellationToken cancellationToken)
    {
        if (Instance != _instance && _hasMoved)
        {
            var reported = await AskPositionAsync(wire, cancellationToken).ConfigureAwait(false);
            var isWhereItWas = _restingAt is { } before && reported?.IsNear(before, Description.Tolerance) == true;
            _isLost |= !isWhereItWas;
        }

        _instance = Instance;
    }

    private static async Task<AxisPair?> AskPositionAsync(Wire wire, CancellationToken cancellationToken)
    {
        var angles = await wire.CallAsync<double[]?>("position", null, cancellationToken).ConfigureAwait(false);
        return angles is null ? null : new AxisPair(angles[0], angles.ElementAtOrDefault(1));
    }

    private async Task MoveAsync(Wire wire, AxisPair target, CancellationToken cancellationToken)
    {
        // A bridge that restarted while the table stood still must show before the table counts as moving.
        await PingAsync(wire, cancellationToken).ConfigureAwait(false);
        _hasMoved = true;
        _restingAt = null;
        await wire.CallAsync("move", new { Angles = new[] { target.X, target.Y } }, cancellationToken)
            .ConfigureAwait(false);
        var reported = await AskPositionAsync(wire, cancellationToken).ConfigureAwait(false);
        if (reported is { } reached && !reached.IsNear(target, Description.Tolerance))
        {
            await wire.CallAsync("make_safe", null, cancellationToken).ConfigureAwait(false);
            throw new DeviceException(
                Name,
                $"it was sent to ({target}) degrees and reports ({reached}).",
                cure: "The move function must return only on arrival; otherwise look for a stall, or raise tolerance=."
            );
        }

        _restingAt = target;
    }

    private void RequireKnownZero()
    {
        if (_isLost)
        {
            throw new DeviceException(
                Name,
                "its bridge has restarted, and does not show that the table has kept its zero, so it is not moved.",
                cure: "Check its zero, then go on with hil resume."
            );
        }
    }
}
