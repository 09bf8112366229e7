using Hil.Core.Input;
using Hil.Core.Surfaces;
using Hil.Drivers.Connections;
using Hil.Drivers.Controllers;
using Microsoft.Extensions.Logging;
using UnitsNet;
using static System.FormattableString;

namespace Hil.Drivers.Bridges;

/// <summary>
/// A controller behind a bridge. A pattern counts as held only if the connection has lasted since it was applied.
/// </summary>
internal sealed class BridgedController : BridgedDevice, ISurfaceController
{
    private volatile Pattern? _pattern;
    private int _restartsAtLatch;
    private bool _hasWarned;

    public BridgedController(Connection connection, BridgeHandshake handshake, SafetyLimits limits)
        : base(connection, handshake)
    {
        if (limits.Slew is not null && Description.Levels > 2)
        {
            throw new InputException(
                $"{Name}: a bridge cannot keep the slew limit; ramp in your own function, and remove the limit."
            );
        }

        Capabilities = new ControllerCapabilities(Description.Rows, Description.Columns, Description.Levels)
        {
            HighestLevel = HighestLevelUnder(limits.Bias),
            CanReadBack = Description.ReadsBack,
            FullScale = ElectricPotential.FromVolts(Description.FullScaleVolts ?? 0),
            Settling = ControllerSetup.CheckedSettling(Name, TimeSpan.FromSeconds(Description.Settling)),
        };
    }

    public ControllerCapabilities Capabilities { get; private set; }

    public async Task ApplyAsync(Pattern pattern, CancellationToken cancellationToken)
    {
        Capabilities.Check(Name, pattern);
        _pattern = null;
        await RunAsync(
                "applying a pattern",
                async (wire, token) =>
                {
                    await LatchAsync(wire, pattern, token).ConfigureAwait(false);
                    _pattern = pattern;
                    _restartsAtLatch = Restarts;
                },
                cancellationToken
            )
            .ConfigureAwait(false);
        await Timing.PauseAsync(Capabilities.Settling, Options.Clock, cancellationToken).ConfigureAwait(false);
    }

    public async Task<Pattern> ReadBackAsync(CancellationToken cancellationToken)
    {
        WarnIfUnconfirmed();
        var levels = await RunAsync(
                "reading the pattern back",
                (wire, token) => wire.CallAsync<ushort[]>("read_back", null, token),
                cancellationToken
            )
            .ConfigureAwait(false);
        return new Pattern(levels);
    }

    public async Task<bool> ConfirmAsync(CancellationToken cancellationToken)
    {
        if (_pattern is not { } applied)
        {
            return false;
        }

        var held = await ReadBackAsync(cancellationToken).ConfigureAwait(false);
        return applied.Equals(held) && Restarts == _restartsAtLatch;
    }

    public Task SetSettlingAsync(TimeSpan settling, CancellationToken cancellationToken)
    {
        Capabilities = Capabilities with { Settling = ControllerSetup.CheckedSettling(Name, settling) };
        return Task.CompletedTask;
    }

    public override Task MakeSafeAsync(CancellationToken cancellationToken) =>
        ApplyAsync(Pattern.Uniform(Capabilities.ElementCount, 0), cancellationToken);

    protected override Task PrepareToCloseAsync(CancellationToken cancellationToken) =>
        Options.Watchdog > TimeSpan.Zero ? MakeSafeAsync(cancellationToken) : Task.CompletedTask;

    protected override Task RestoreAsync(Wire wire, CancellationToken cancellationToken) =>
        _pattern is { } pattern ? LatchAsync(wire, pattern, cancellationToken) : Task.CompletedTask;

    private static Task LatchAsync(Wire wire, Pattern pattern, CancellationToken cancellationToken) =>
        wire.CallAsync("apply", new { Levels = pattern.Levels.ToArray() }, cancellationToken);

    private int HighestLevelUnder(ElectricPotential? limit)
    {
        var top = Description.Levels - 1;
        if (limit is not { Volts: var volts })
        {
            return top;
        }

        if (Description.FullScaleVolts is not { } fullScale)
        {
            throw new InputException(
                $"{Name}: the bias limit cannot be kept, since the voltage of its levels is unknown; "
                    + "give full_scale_volts= where the controller is made."
            );
        }

        // In decimals, so that a limit that falls exactly on a level allows that level.
        var highest = (int)((decimal)Math.Clamp(volts, 0, fullScale) * top / (decimal)fullScale);
        if (highest == 0)
        {
            throw new InputException(
                Invariant(
                    $"{Name}: the bias limit of {volts} V allows only level 0; level 1 takes {fullScale / top:G4} V."
                )
            );
        }

        return highest;
    }

    private void WarnIfUnconfirmed()
    {
        if (!Description.ReadsBack && !_hasWarned)
        {
            _hasWarned = true;
            Options.Logger.LogWarning(
                "{Device}: its bridge has no read_back function, so a single pattern that the board drops goes unseen.",
                Name
            );
        }
    }
}
