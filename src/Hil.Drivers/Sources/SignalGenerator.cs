using Hil.Core.Input;
using Hil.Drivers.Connections;
using Hil.Drivers.Scpi;
using UnitsNet;
using static System.FormattableString;

namespace Hil.Drivers.Sources;

/// <summary>Any generator with the usual SCPI commands for frequency, power and output.</summary>
internal sealed class SignalGenerator(Connection connection, SafetyLimits limits)
    : ScpiInstrument(connection),
        ISignalSource
{
    public const string DriverName = "scpi-generator";

    private (double Hertz, double Dbm)? _tone;
    private volatile bool _enabled;

    public Task ConfigureAsync(Frequency frequency, Power power, CancellationToken cancellationToken)
    {
        var hertz = frequency.Hertz is >= 1 and <= 1e13
            ? Math.Round(frequency.Hertz, 3)
            : throw new InputException(
                Invariant($"{Name}: the frequency is {frequency.Hertz} Hz; it must be from 1 Hz to 10 THz.")
            );
        var dbm = limits.AllowedDbm(Name, power);
        limits.RequireInBand(Name, hertz);
        return Connection.RunAsync(
            new Operation("setting the tone"),
            async (wire, token) =>
            {
                try
                {
                    await TuneAsync(wire, (hertz, dbm), token);
                    _tone = (hertz, dbm);
                }
                catch (DeviceException)
                {
                    // What it sends now is not what anybody asked for.
                    (_tone, _enabled) = (null, false);
                    await SwitchAsync(wire, token);
                    throw;
                }
            },
            cancellationToken
        );
    }

    public Task SetOutputAsync(bool enabled, CancellationToken cancellationToken)
    {
        _enabled =
            !enabled || _tone is not null
                ? enabled
                : throw new InvalidOperationException($"{Name} must be configured before its output goes on.");
        return Connection.RunAsync(new Operation("switching its output"), SwitchAsync, cancellationToken);
    }

    public override Task MakeSafeAsync(CancellationToken cancellationToken) => SetOutputAsync(false, cancellationToken);

    protected override async Task RestoreAsync(Wire wire, CancellationToken cancellationToken)
    {
        await base.RestoreAsync(wire, cancellationToken);
        await wire.SendAsync("OUTP:STAT OFF", cancellationToken);
        if (_tone is { } tone)
        {
            await TuneAsync(wire, tone, cancellationToken);
            await SwitchAsync(wire, cancellationToken);
        }
    }

    private async Task TuneAsync(Wire wire, (double Hertz, double Dbm) tone, CancellationToken cancellationToken)
    {
        if (_tone is null && Identity.Maker.Split(' ')[0] is "Keysight" or "Agilent")
        {
            // Models without modulation do not know the command, so its error is dropped.
            await wire.WriteLineAsync("OUTP:MOD OFF", cancellationToken);
            await wire.WriteLineAsync("*CLS", cancellationToken);
        }

        await wire.CompleteAsync(Invariant($"SOUR:POW {tone.Dbm};:SOUR:FREQ {tone.Hertz}"), cancellationToken);
        await wire.VerifyAsync("SOUR:FREQ?", "frequency", tone.Hertz, 1 + (tone.Hertz * 1e-9), cancellationToken);
        await wire.VerifyAsync("SOUR:POW?", "power", tone.Dbm, 0.05, cancellationToken);
    }

    private async Task SwitchAsync(Wire wire, CancellationToken cancellationToken)
    {
        var enabled = _enabled;
        await wire.CompleteAsync(enabled ? "OUTP:STAT ON" : "OUTP:STAT OFF", cancellationToken);
        await wire.VerifyAsync("OUTP:STAT?", "state of the output", enabled ? 1 : 0, 0, cancellationToken);
    }
}
