using Hil.Core.Input;
using Hil.Drivers.Connections;
using Hil.Drivers.Diagnosis;
using Microsoft.Extensions.Logging;
using UnitsNet;
using static System.FormattableString;

namespace Hil.Drivers.Turntables;

// The part of the GRBL driver by which a table regains its position: homing, or the user's declaring it.
internal sealed partial class GrblTurntable
{
    private const double LargestAngle = 720;

    public Task HomeAsync(CancellationToken cancellationToken)
    {
        _hasArrived = false;
        return RunStoppableAsync(
            async token =>
            {
                await PingAsync(token).ConfigureAwait(false);
                await RunHomingAsync(token).ConfigureAwait(false);
            },
            cancellationToken
        );
    }

    public async Task DeclarePositionAsync(Angle first, Angle second, CancellationToken cancellationToken)
    {
        var angles = new AxisPair(first.Degrees, second.Degrees).Rounded();
        if (!angles.IsNear(default, LargestAngle) || (Axes == 1 && angles.Y != 0))
        {
            throw new InputException(
                Invariant($"{Name}: the position is {angles} degrees; each angle must be from {-LargestAngle} to ")
                    + Invariant($"{LargestAngle}, and the second must be 0 on a table of one axis.")
            );
        }

        _hasArrived = false;
        await Connection
            .RunAsync(
                new Operation("setting its position"),
                (wire, token) =>
                    Settings.IsHomingEnabled
                        ? StoreOffsetAsync(wire, angles, token)
                        : DeclareAsync(wire, angles, token),
                cancellationToken
            )
            .ConfigureAwait(false);
    }

    /// <summary>What there is to say of the position as it was last read; null if it is simply known.</summary>
    public Finding? ExaminePosition()
    {
        const string Check = "position";
        var record = _position.Record;
        if (record.Loss is not { } loss)
        {
            var assumption = PositionAdvice.Assumption(record.Angles());
            var cure = "If it stands elsewhere: " + PositionAdvice.DeclareCure;
            return _position.IsAssumed ? new Finding(Name, Check, Health.Warning, assumption, cure) : null;
        }

        if (loss == PositionLoss.NotHomed && Settings.IsHomingEnabled)
        {
            return new Finding(Name, Check, Health.Good, "it is not homed yet, and homes before its first move.");
        }

        var problem = PositionAdvice.Problem(record);
        return new Finding(Name, Check, Health.Fault, problem, PositionAdvice.Cure(loss, Settings.IsHomingEnabled));
    }

    private Task RunHomingAsync(CancellationToken cancellationToken)
    {
        if (!Settings.IsHomingEnabled)
        {
            throw new DeviceException(Name, "it does not home ($22=0).", cure: PositionAdvice.DeclareCure);
        }

        var hasBegun = false;
        return Connection.RunAsync(
            new Operation("homing", Settings.HomingTime),
            async (wire, token) =>
            {
                if (hasBegun)
                {
                    // The handshake after a fault has stopped the table and learnt why. It is not driven there again.
                    _position.RequireKnown();
                    return;
                }

                hasBegun = true;
                Options.Logger.LogInformation("{Device}: homing.", Name);
                _position.BeginHoming();
                await _grbl.HomeAsync(wire, token).ConfigureAwait(false);
                var status = await _grbl.ReadStatusAsync(wire, token).ConfigureAwait(false);
                if (status.State != "Idle")
                {
                    throw new InvalidDataException($"its state after homing is {UserText.Quote(status.State)}");
                }

                _position.SetHomed(status, status.Machine);
            },
            cancellationToken
        );
    }

    private async Task StoreOffsetAsync(Wire wire, AxisPair angles, CancellationToken cancellationToken)
    {
        await UpdatePositionAsync(wire, cancellationToken).ConfigureAwait(false);
        if (_position.Record is not { Loss: null, Home: { } home })
        {
            const string Problem = "it counts from its homing switches, and has not been homed.";
            throw new DeviceException(Name, Problem, cure: PositionAdvice.OffsetCure);
        }

        await _grbl.StoreWorkPositionAsync(wire, angles, cancellationToken).ConfigureAwait(false);
        _position.SetHomed(await _grbl.ReadStatusAsync(wire, cancellationToken).ConfigureAwait(false), home);
    }

    private async Task DeclareAsync(Wire wire, AxisPair angles, CancellationToken cancellationToken)
    {
        var status = await UpdatePositionAsync(wire, cancellationToken).ConfigureAwait(false);
        if (status.IsInAlarm)
        {
            await _grbl.CommandAsync(wire, "$X", cancellationToken).ConfigureAwait(false);
        }

        _position.Declare(status, angles);
        if (!_position.IsRecorded)
        {
            Options.Logger.LogWarning("{Device} is simulated, so its position is not kept after closing.", Name);
        }
    }

    /// <summary>
    /// Until an offset is stored, zero is at one end of the travel, and the limits say nothing about the switch.
    /// </summary>
    private void RequireShortOfHomingSwitches(AxisPair target)
    {
        if (!Settings.IsHomingEnabled || _position.Record is not { Home: { } home, Origin: var origin })
        {
            return;
        }

        var beyond = target + origin - home;
        var passesX = origin.X == 0 && beyond.X * Settings.HomingDirection(0) > Settings.Tolerance;
        var passesY = origin.Y == 0 && beyond.Y * Settings.HomingDirection(1) > Settings.Tolerance;
        if (passesX || passesY)
        {
            var problem = $"it has no work offset, so {target} degrees lies beyond a homing switch.";
            throw new DeviceException(Name, problem, cure: PositionAdvice.OffsetCure);
        }
    }
}
