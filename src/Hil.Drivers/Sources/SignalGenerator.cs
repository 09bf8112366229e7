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

    // The bit of the questionable power register, and the families that have it there: MXG and EXG, PSG, and ESG.
    private const int UnlevelledBit = 2;
    private static readonly string[] FamiliesReportingUnlevelled = ["N51", "E82", "E44"];

    private (double Hertz, double Dbm)? _tone;
    private volatile bool _enabled;

    public Task ConfigureAsync(Frequency frequency, Power power, CancellationToken cancellationToken)
    {
        if (frequency.Hertz is not (>= 1 and <= 1e13))
        {
            throw new InputException(
                Invariant($"{Name}: the frequency is {frequency.Hertz} Hz; it must be from 1 Hz to 10 THz.")
            );
        }

        var hertz = Math.Round(frequency.Hertz, 3);
        var dbm = limits.AllowedDbm(Name, power);
        limits.RequireInBand(Name, hertz);
        return Connection.RunAsync(
            new Operation("setting the tone"),
            async (wire, token) =>
            {
                try
                {
                    await TuneAsync(wire, (hertz, dbm), token).ConfigureAwait(false);
                    _tone = (hertz, dbm);
                    await RequireLevelledAsync(wire, token).ConfigureAwait(false);
                }
                catch (DeviceException)
                {
                    // What it sends now is not what anybody asked for.
                    _tone = null;
                    _enabled = false;
                    await SendOutputStateAsync(wire, token).ConfigureAwait(false);
                    throw;
                }
            },
            cancellationToken
        );
    }

    public Task SetOutputAsync(bool enabled, CancellationToken cancellationToken)
    {
        if (enabled && _tone is null)
        {
            throw new InvalidOperationException($"{Name} must be configured before its output goes on.");
        }

        _enabled = enabled;
        return Connection.RunAsync(new Operation("switching its output"), SendOutputStateAsync, cancellationToken);
    }

    public override Task MakeSafeAsync(CancellationToken cancellationToken) => SetOutputAsync(false, cancellationToken);

    protected override Task PrepareToCloseAsync(CancellationToken cancellationToken)
    {
        // A reconnection from here on must not bring our tone back.
        _tone = null;
        return base.PrepareToCloseAsync(cancellationToken);
    }

    protected override async Task RestoreAsync(Wire wire, CancellationToken cancellationToken)
    {
        await base.RestoreAsync(wire, cancellationToken).ConfigureAwait(false);
        await wire.SendAsync("OUTP:STAT OFF", cancellationToken).ConfigureAwait(false);
        if (_tone is { } tone)
        {
            await TuneAsync(wire, tone, cancellationToken).ConfigureAwait(false);
            await SendOutputStateAsync(wire, cancellationToken).ConfigureAwait(false);
        }
    }

    /// <summary>Changes a setting that not every generator has.</summary>
    private async Task SetIfPresentAsync(Wire wire, string header, string value, CancellationToken cancellationToken)
    {
        await Saved.SaveIfPresentAsync(wire, header, cancellationToken).ConfigureAwait(false);
        await wire.SendIfKnownAsync($"{header} {value}", cancellationToken).ConfigureAwait(false);
    }

    private async Task TuneAsync(Wire wire, (double Hertz, double Dbm) tone, CancellationToken cancellationToken)
    {
        if (_tone is null)
        {
            await SetIfPresentAsync(wire, "SOUR:FREQ:MODE", "CW", cancellationToken).ConfigureAwait(false);
            if (Identity.Maker.Split(' ')[0] is "Keysight" or "Agilent")
            {
                await SetIfPresentAsync(wire, "OUTP:MOD", "OFF", cancellationToken).ConfigureAwait(false);
            }
        }

        // A level is sent and read back in the unit that was last chosen, so reading it back cannot show a wrong unit.
        // A generator that does not know the command has no other unit.
        await SetIfPresentAsync(wire, "UNIT:POW", "DBM", cancellationToken).ConfigureAwait(false);
        await Saved.SaveAsync(wire, ["SOUR:FREQ", "SOUR:POW"], cancellationToken).ConfigureAwait(false);
        await wire.SendAndWaitAsync(Invariant($"SOUR:POW {tone.Dbm};:SOUR:FREQ {tone.Hertz}"), cancellationToken)
            .ConfigureAwait(false);
        await wire.VerifyAsync(
                "SOUR:FREQ?",
                "frequency",
                tone.Hertz,
                ReadBackTolerance.Frequency(tone.Hertz),
                cancellationToken
            )
            .ConfigureAwait(false);
        await wire.VerifyAsync("SOUR:POW?", "power", tone.Dbm, ReadBackTolerance.PowerDb, cancellationToken)
            .ConfigureAwait(false);
    }

    private async Task SendOutputStateAsync(Wire wire, CancellationToken cancellationToken)
    {
        var enabled = _enabled;
        await wire.SendAndWaitAsync(enabled ? "OUTP:STAT ON" : "OUTP:STAT OFF", cancellationToken)
            .ConfigureAwait(false);
        await wire.VerifyAsync("OUTP:STAT?", "state of the output", enabled ? 1 : 0, 0, cancellationToken)
            .ConfigureAwait(false);
        await RequireLevelledAsync(wire, cancellationToken).ConfigureAwait(false);
    }

    /// <summary>Switches the output off and fails if the generator says that it cannot hold the level.</summary>
    private async Task RequireLevelledAsync(Wire wire, CancellationToken cancellationToken)
    {
        var canTell = FamiliesReportingUnlevelled.Any(family =>
            Identity.Model.StartsWith(family, StringComparison.Ordinal)
        );
        if (!canTell || !_enabled || _tone is not { } tone)
        {
            return;
        }

        var condition = (int)
            await wire.QueryNumberAsync("STAT:QUES:POW:COND?", cancellationToken).ConfigureAwait(false);
        if ((condition & UnlevelledBit) != 0)
        {
            _enabled = false;
            await SendOutputStateAsync(wire, cancellationToken).ConfigureAwait(false);
            throw new DeviceException(
                Name,
                Invariant(
                    $"its output is unlevelled at {tone.Dbm} dBm and {tone.Hertz} Hz, and has been switched off."
                ),
                cure: "Choose a power that it can deliver at this frequency."
            );
        }
    }
}
