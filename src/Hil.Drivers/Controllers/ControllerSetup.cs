using Hil.Core.Input;
using Hil.Core.Surfaces;
using Hil.Drivers.Scpi;
using UnitsNet;
using static System.FormattableString;

namespace Hil.Drivers.Controllers;

/// <summary>
/// A controller's capabilities within the bench's safety limits, and the commands that give it those limits.
/// </summary>
/// <param name="LimitVolts">The bias limit to give the board.</param>
internal sealed record ControllerSetup(ControllerCapabilities Capabilities, decimal LimitVolts)
{
    public const string Query = "SYST:CAP?;:BIAS:LIM?;RAMP?";

    /// <summary>The longest settling time, ramp or dwell that the protocol allows.</summary>
    public static readonly TimeSpan LongestWait = TimeSpan.FromSeconds(10);

    /// <summary>Parses the replies to <see cref="Query"/>, and applies the limits.</summary>
    public static ControllerSetup Read(string answers, string device, SafetyLimits limits)
    {
        // The first number is the version of the protocol. Times are in seconds, and biases in volts.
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
                    and var clockPpm,
                    >= 0
                    and <= 4000
                    and var boardLimit,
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
        var volts = decimal.Floor((decimal)Math.Clamp(limits.Bias?.Volts ?? boardLimit, 0, fullScale) * 1e6m) / 1e6m;
        var highest = (int)(volts * ((int)levels - 1) / (decimal)fullScale);
        if (highest == 0 && limits.Bias is not null)
        {
            throw new InputException(
                Invariant($"{device}: the bias limit of {volts} V allows only level 0; ")
                    + Invariant($"level 1 takes {fullScale / (levels - 1):G4} V.")
            );
        }

        // Every change takes as long as the largest: ramp [s] = highest voltage [V] / slew limit [V/s].
        if (limits.Slew is { } slew && levels > 2)
        {
            ramp = highest * fullScale / (levels - 1) / slew.VoltsPerSeconds;
        }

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
            ClockTolerance = clockPpm / 1e6,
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
                Invariant($"{device}: the settling time is {settling.TotalSeconds} s; ")
                    + Invariant($"it must be from 0 to {LongestWait.TotalSeconds} s.")
            );
        }

        return WholeMicroseconds(settling.TotalSeconds);
    }

    /// <summary>
    /// The message that sets the board up. The ramp comes first, since a lower limit may send the surface to its safe
    /// state.
    /// </summary>
    public string Commands(TimeSpan watchdog) =>
        Invariant($"*CLS;:LIST:ABOR;:BIAS:RAMP {Capabilities.Ramp.TotalSeconds:F6};LIM {LimitVolts:F6};:PATT:SETT ")
        + Invariant($"{Capabilities.Settling.TotalSeconds:F6};:SYST:WATC {watchdog.TotalSeconds:F3}");
}
