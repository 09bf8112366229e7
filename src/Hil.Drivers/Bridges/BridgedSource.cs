using Hil.Drivers.Connections;
using Hil.Drivers.Sources;
using UnitsNet;

namespace Hil.Drivers.Bridges;

/// <summary>
/// A generator behind a bridge. Its output goes on only right after a tone within the limits has been set.
/// </summary>
internal class BridgedSource(Connection connection, BridgeHandshake handshake, SafetyLimits limits)
    : BridgedDevice(connection, handshake),
        ISignalSource
{
    private Tone? _tone;
    private volatile bool _isOn;

    protected bool IsOn => _isOn;

    protected SafetyLimits Limits => limits;

    public Task ConfigureAsync(Frequency frequency, Power power, CancellationToken cancellationToken)
    {
        var dbm = limits.AllowedDbm(Name, power);
        limits.RequireInBand(Name, frequency.Hertz);
        _tone = new Tone(frequency.Hertz, dbm);
        return RunAsync("setting the tone", SendToneAsync, cancellationToken);
    }

    public Task SetOutputAsync(bool enabled, CancellationToken cancellationToken)
    {
        if (enabled && _tone is null)
        {
            throw new InvalidOperationException($"{Name} must be configured before its output goes on.");
        }

        _isOn = enabled;
        return RunAsync("switching its output", RestoreAsync, cancellationToken);
    }

    public override Task MakeSafeAsync(CancellationToken cancellationToken) => SetOutputAsync(false, cancellationToken);

    protected override Task RestoreAsync(Wire wire, CancellationToken cancellationToken) =>
        _isOn ? SendToneAsync(wire, cancellationToken) : SwitchAsync(wire, on: false, cancellationToken);

    private static Task SwitchAsync(Wire wire, bool on, CancellationToken cancellationToken) =>
        wire.CallAsync("output", new { on }, cancellationToken);

    private async Task SendToneAsync(Wire wire, CancellationToken cancellationToken)
    {
        try
        {
            await wire.CallAsync("tune", _tone, cancellationToken).ConfigureAwait(false);
            if (_isOn)
            {
                await SwitchAsync(wire, on: true, cancellationToken).ConfigureAwait(false);
            }
        }
        catch (DeviceException)
        {
            // What it sends now is not what anybody asked for. The first failure is the one to report.
            _isOn = false;
            await SwitchAsync(wire, on: false, cancellationToken)
                .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            throw;
        }
    }

    private sealed record Tone(double Hertz, double Dbm);
}
