using Hil.Core.Input;
using Hil.Core.Surfaces;
using Hil.Drivers.Scpi;
using UnitsNet;
using static System.FormattableString;

namespace Hil.Drivers.Controllers;

/// <summary>What a board says of itself, put together with the bench's limits.</summary>
/// <param name="LimitVolts">The bias limit to give the board.</param>
internal sealed record ControllerSetup(ControllerCapabilities Capabilities, decimal LimitVolts)
{
    public const string Query = "SYST:CAP?;:BIAS:LIM?;RAMP?";
    public static readonly TimeSpan LongestWait = TimeSpan.FromSeconds(10);

    public static ControllerSetup Read(string answers, string device, SafetyLimits limits)
    {
        var numbers = ScpiText.Numbers(answers.Replace(';', ','));
        if (
            numbers
                is not [
                    1,
                    >= 1
                    and var rows,
                    >= 1
                    and var columns,
                    >= 2
                    and <= Surface.MaxLevels
                    and var levels,
                    >= 0
                    and <= 65_535
                    and var capacity,
                    >= 0
                    and <= 10
                    and var settling,
                    > 0
                    and <= 4000
                    and var fullScale,
                    >= 0
                    and <= 10
                    and var dwell,
                    >= 0
                    and <= 1e6
                    and var ppm,
                    >= 0
                    and <= 4000
                    and var limit,
                    >= 0
                    and <= 10
                    and var ramp,
                ]
            || rows * columns > Surface.MaxElements
        )
        {
            throw new DeviceException(
                device,
                $"its capabilities are {UserText.Quote(answers)}, which version 1 of the protocol does not allow."
            );
        }

        // In whole microvolts, as the board reckons, so that both agree on the highest level.
        var volts = decimal.Floor((decimal)Math.Clamp(limits.Bias?.Volts ?? limit, 0, fullScale) * 1e6m) / 1e6m;
        var highest = (int)(volts * ((int)levels - 1) / (decimal)fullScale);
        if (highest == 0 && limits.Bias is not null)
        {
            throw new InputException(
                Invariant($"{device}: the bias limit of {volts} V allows only ")
                    + Invariant($"level 0; level 1 takes {fullScale / (levels - 1):G4} V.")
            );
        }

        ramp = limits.Slew is { } slew && levels > 2 ? highest * fullScale / (levels - 1) / slew.VoltsPerSeconds : ramp;
        if (!(ramp >= 0 && ramp <= LongestWait.TotalSeconds))
        {
            throw new InputException(
                Invariant($"{device}: under the slew limit a change of pattern takes ")
                    + Invariant($"{ramp:G4} s; at most {LongestWait.TotalSeconds} s are allowed.")
            );
        }

        var capabilities = new ControllerCapabilities((int)rows, (int)columns, (int)levels)
        {
            HighestLevel = highest,
            FullScale = ElectricPotential.FromVolts(fullScale),
            ListCapacity = (int)capacity,
            Settling = WholeMicroseconds(settling),
            Ramp = WholeMicroseconds(ramp),
            ShortestDwell = WholeMicroseconds(dwell),
            ClockTolerance = ppm / 1e6,
        };
        return new ControllerSetup(capabilities, volts);
    }

    /// <summary>Rounded up to the board's resolution.</summary>
    public static TimeSpan WholeMicroseconds(double seconds) =>
        TimeSpan.FromMicroseconds((long)Math.Ceiling((seconds * 1e6) - 1e-3));

    public static TimeSpan CheckedSettling(string device, TimeSpan settling)
    {
        if (settling < TimeSpan.Zero || settling > LongestWait)
        {
            throw new InputException(
                Invariant($"{device}: the settling time is {settling.TotalSeconds} ")
                    + Invariant($"s; it must be from 0 to {LongestWait.TotalSeconds} s.")
            );
        }

        return WholeMicroseconds(settling.TotalSeconds);
    }

    /// <summary>The ramp comes first, since a lower limit may send the surface to its safe state.</summary>
    public string Commands(TimeSpan watchdog) =>
        Invariant($"*CLS;:LIST:ABOR;:BIAS:RAMP {Capabilities.Ramp.TotalSeconds:F6};LIM {LimitVolts:F6};:PATT:SETT ")
        + Invariant($"{Capabilities.Settling.TotalSeconds:F6};:SYST:WATC {watchdog.TotalSeconds:F3}");
}
