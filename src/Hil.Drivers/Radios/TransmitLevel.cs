using Hil.Core.Input;
using Microsoft.Extensions.Logging;
using UnitsNet;
using static System.FormattableString;

namespace Hil.Drivers.Radios;

/// <summary>
/// Chooses a transmitter's level within the limits. A limit in dBm binds only a radio whose scale is known, so any
/// other needs limits in its own terms.
/// </summary>
internal sealed class TransmitLevel
{
    private const double DbmOfAWatt = 30;
    private const double Rounding = 1e-9;

    private readonly DeviceOptions _options;
    private readonly SafetyLimits _limits;

    /// <exception cref="InputException">The gain is missing or too high, or a limit could not be kept.</exception>
    public TransmitLevel(DeviceOptions options, SafetyLimits limits)
    {
        _options = options;
        _limits = limits;
        GainDb = options.Radio.GainDb
            ?? throw new InputException(
                $"{options.Name}: a radio sends only at a gain that you choose; write "
                    + $"{{ resource = \"{options.Resource}\", gain = \"... dB\" }}."
            );
        if (GainDb > limits.TransmitGainDb)
        {
            throw new InputException(
                Invariant(
                    $"{options.Name}: a gain of {GainDb} dB is above limits.transmit_gain, {limits.TransmitGainDb} dB."
                )
            );
        }

        if (options.Radio.FullScale is null)
        {
            RequireOwnLimits();
        }
        else if (options.Radio.LevelDbfs is not null)
        {
            IgnoredOptions.Warn(
                options,
                "with full_scale the power is source_power of [measurement], and level is ignored"
            );
        }
    }

    public double GainDb { get; }

    public string Setting =>
        _options.Radio.FullScale is null
            ? Invariant($"{UnscaledDbfs} dBFS at a gain of {GainDb} dB")
            : Invariant($"a gain of {GainDb} dB");

    private double UnscaledDbfs => _options.Radio.LevelDbfs ?? RadioOptions.UsualLevelDbfs;

    /// <summary>The factor for waveforms of unit mean power, as a fraction of full scale.</summary>
    /// <param name="power">It counts only where the scale is known.</param>
    /// <param name="peak">The waveforms' largest magnitude.</param>
    public double AmplitudeFor(Power power, double peak)
    {
        var dbfs = _options.Radio.FullScale is { } fullScale
            ? _limits.AllowedDbm(_options.Name, power) - DbmOfAWatt - (10 * Math.Log10((double)fullScale.Watts))
            : UnscaledDbfs;
        if (dbfs - Rounding > _limits.TransmitLevelDbfs)
        {
            throw new InputException(
                Invariant($"{_options.Name}: a level of {dbfs:0.##} dBFS is above ")
                    + Invariant($"limits.transmit_level, {_limits.TransmitLevelDbfs} dBFS.")
            );
        }

        // The peaks reach full scale at -20 log10(peak) dBFS. That is rounded down to a tenth, so that the figure in
        // the message is allowed. Adding zero gives no negative zero.
        var highest = (Math.Floor(-200 * Math.Log10(peak)) / 10) + 0.0;
        if (!(dbfs - Rounding <= highest))
        {
            throw new InputException(
                Invariant($"{_options.Name}: at a level of {dbfs:0.##} dBFS its peaks would clip; ")
                    + Invariant($"the most is {highest:0.#} dBFS, so lower the level or raise the gain.")
            );
        }

        return Math.Pow(10, dbfs / 20);
    }

    private void RequireOwnLimits()
    {
        if (_limits.SourcePower is null)
        {
            return;
        }

        if (_limits.TransmitGainDb is null)
        {
            throw new InputException(
                $"{_options.Name}: limits.source_power cannot be kept, since this radio's power in dBm is unknown; "
                    + "give its full_scale, or limit it with transmit_gain in [limits]."
            );
        }

        _options.Logger.LogWarning(
            "{Device}: it has no full_scale, so limits.source_power does not bind it; "
                + "transmit_gain and transmit_level do.",
            _options.Name
        );
    }
}
