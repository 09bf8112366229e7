using Hil.Core.Input;
using UnitsNet;
using static System.FormattableString;

namespace Hil.Drivers;

/// <summary>
/// What the hardware may be asked for. A request beyond a limit is an <see cref="InputException"/>, and nothing of it
/// is sent.
/// </summary>
public sealed record SafetyLimits
{
    /// <summary>Rounding must not put an end of the band outside it.</summary>
    private const double BandToleranceHertz = 0.5;

    /// <summary>No limit on bias, slew or power, and the default travel.</summary>
    public static SafetyLimits Default { get; } = new();

    /// <summary>The highest voltage on any element. Default: the limit that the controller already has.</summary>
    public ElectricPotential? Bias { get; init; }

    /// <summary>How fast a DAC's output may move. Two-level surfaces cannot ramp, and ignore it.</summary>
    public ElectricPotentialChangeRate? Slew { get; init; }

    /// <summary>The highest output of a generator or a network analyser.</summary>
    public Power? SourcePower { get; init; }

    /// <summary>The travel of a turntable's first axis. Default: 90 degrees either way.</summary>
    public (Angle Min, Angle Max) Theta { get; init; } = (Angle.FromDegrees(-90), Angle.FromDegrees(90));

    /// <summary>The travel of its second axis. Default: 180 degrees either way.</summary>
    public (Angle Min, Angle Max) Phi { get; init; } = (Angle.FromDegrees(-180), Angle.FromDegrees(180));

    /// <summary>The band in which a source may send. Default: any that the instrument has.</summary>
    public (Frequency Min, Frequency Max)? Band { get; init; }

    /// <summary>
    /// The highest gain of a software radio's transmitter, as its own driver counts it. Default: any.
    /// </summary>
    public double? TransmitGainDb { get; init; }

    /// <summary>The highest mean level of a software radio's transmitter. Default: any that does not clip.</summary>
    public double? TransmitLevelDbfs { get; init; }

    /// <summary>Reads the <c>[limits]</c> table of a bench file.</summary>
    internal static SafetyLimits Read(TomlSection limits) =>
        new()
        {
            Bias = limits["bias"] is { } bias
                ? ElectricPotential.FromVolts(bias.Quantity(Dimension.Voltage, 1e-3, 1000))
                : null,
            Slew = limits["slew"] is { } slew
                ? ElectricPotentialChangeRate.FromVoltsPerSeconds(slew.Quantity(Dimension.SlewRate, 0.1, 1e12))
                : null,
            SourcePower = limits["source_power"] is { } power
                ? Power.FromWatts(power.Quantity(Dimension.Power, 1e-18, 100))
                : null,
            Theta = ReadTravel(limits["theta_deg"]) ?? Default.Theta,
            Phi = ReadTravel(limits["phi_deg"]) ?? Default.Phi,
            Band = ReadBand(limits["frequency"]),
            TransmitGainDb = limits["transmit_gain"]?.Quantity(Dimension.Decibels, -200, 200),
            TransmitLevelDbfs = limits["transmit_level"]?.Quantity(Dimension.FullScaleLevel, -100, 0),
        };

    /// <summary>Refuses a frequency at which no source may send.</summary>
    internal void RequireInBand(string device, double hertz)
    {
        if (
            Band is var (min, max)
            && !(hertz >= min.Hertz - BandToleranceHertz && hertz <= max.Hertz + BandToleranceHertz)
        )
        {
            throw new InputException(
                Invariant($"{device}: {hertz / 1e9:0.######} GHz is needed; limits.frequency allows ")
                    + Invariant($"{min.Gigahertz:0.######} to {max.Gigahertz:0.######} GHz.")
            );
        }
    }

    /// <summary>The power in dBm, rounded down to a thousandth so that what is sent is within the limit too.</summary>
    internal double AllowedDbm(string device, Power power)
    {
        var dbm = Dbm(power);
        if (!double.IsFinite(dbm))
        {
            throw new InputException(
                Invariant($"{device}: the source power is {power.Watts} W; it must be above zero.")
            );
        }

        if (SourcePower is { } limit && dbm > Dbm(limit))
        {
            throw new InputException(
                Invariant($"{device}: a source power of {dbm:0.###} dBm is above the limit of {Dbm(limit):0.###} dBm.")
            );
        }

        return dbm;
    }

    /// <summary>10 log10(P / 1 mW), rounded down to a thousandth of a decibel.</summary>
    private static double Dbm(Power power)
    {
        // Keeps a whole number of thousandths from falling to the one below through floating-point error.
        const double RoundingMargin = 1e-3;
        var dbm = (10 * Math.Log10((double)power.Watts)) + 30;
        return Math.Floor((dbm * 1000) + RoundingMargin) / 1000;
    }

    private static (Frequency, Frequency)? ReadBand(TomlValue? value)
    {
        if (value is null)
        {
            return null;
        }

        var ends = value
            .List(2, 2, "frequencies, the lowest and the highest")
            .Select(end => Frequency.FromHertz(end.Quantity(Dimension.Frequency, 1, 1e13)))
            .ToArray();
        if (ends[0] > ends[1])
        {
            throw value.Error("must give the lowest frequency first");
        }

        return (ends[0], ends[1]);
    }

    private static (Angle, Angle)? ReadTravel(TomlValue? value)
    {
        if (value is null)
        {
            return null;
        }

        var ends = value
            .List(2, 2, "angles, the lowest and the highest")
            .Select(end => end.Quantity(Dimension.Degrees, -720, 720))
            .ToArray();
        if (!(ends[0] <= ends[1]))
        {
            throw value.Error("must give the lowest angle first");
        }

        return (Angle.FromDegrees(ends[0]), Angle.FromDegrees(ends[1]));
    }
}
