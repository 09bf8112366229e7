using System.Numerics;
using Hil.Core.Input;
using Hil.Drivers.Controllers;
using Hil.Drivers.Fleets;
using Hil.Drivers.Receivers;
using Hil.Drivers.Sources;
using Hil.Drivers.Switches;
using Hil.Drivers.Turntables;
using Microsoft.Extensions.Logging;
using static System.FormattableString;

namespace Hil.Drivers;

/// <summary>
/// Checks that are made on every driver's devices, since a driver from a plugin may have left them out.
/// </summary>
internal static class DriverChecks
{
    /// <summary>Half a microvolt of rounding must not put the highest level above the limit.</summary>
    private const double VoltageRounding = 5e-7;

    /// <summary>Refuses a key in the settings that the driver does not take.</summary>
    public static void RequireKnownSettings(Driver driver, DeviceOptions options)
    {
        var unknown = options
            .Settings.Keys.Except(driver.SettingNames, StringComparer.OrdinalIgnoreCase)
            .FirstOrDefault();
        if (unknown is null)
        {
            return;
        }

        var allowed = driver.SettingNames.Count == 0 ? "none" : string.Join(", ", driver.SettingNames);
        throw new InputException(
            $"{options.Name}: settings has the key {UserText.Quote(unknown)}; the driver {driver.Name} takes {allowed}."
        );
    }

    /// <summary>Refuses a device of the wrong kind, and a controller that could exceed the bias limit.</summary>
    public static void RequireSuitable(Driver driver, IDevice device, DeviceOptions options, SafetyLimits limits)
    {
        var expected = InterfaceOf(driver.Kind);
        if (!expected.IsInstanceOfType(device))
        {
            throw new DeviceException(
                options.Name,
                $"the driver {driver.Name} gave a device that is no {expected.Name}."
            );
        }

        if (driver.Kind == DeviceKind.Controller && limits.Bias is { } bias)
        {
            RequireWithinBias(((ISurfaceController)device).Capabilities, bias.Volts, options);
        }
    }

    /// <summary>Gives the readings back, unless one is NaN or infinite.</summary>
    public static Complex[] Finite(IReceiver receiver, Complex[] readings)
    {
        if (!Array.TrueForAll(readings, Complex.IsFinite))
        {
            throw new DeviceException(
                receiver.Name,
                "a reading is not a finite number.",
                cure: "Look for an overload or an unlocked source on its screen."
            );
        }

        return readings;
    }

    private static void RequireWithinBias(ControllerCapabilities board, double limit, DeviceOptions options)
    {
        if (board.FullScale.Volts == 0)
        {
            options.Logger.LogWarning(
                "{Device}: the bias limit is not enforced, since the voltage of its levels is unknown.",
                options.Name
            );
            return;
        }

        var highest = board.FullScale.Volts * board.HighestLevel / (board.Levels - 1);
        if (highest > limit + VoltageRounding)
        {
            throw new DeviceException(
                options.Name,
                Invariant($"its driver allows level {board.HighestLevel}, which ")
                    + Invariant($"is {highest:G4} V; the bias limit is {limit:G4} V."),
                cure: "The driver must lower HighestLevel to suit the limit."
            );
        }
    }

    private static Type InterfaceOf(DeviceKind kind) =>
        kind switch
        {
            DeviceKind.Controller => typeof(ISurfaceController),
            DeviceKind.Receiver => typeof(IReceiver),
            DeviceKind.Source => typeof(ISignalSource),
            DeviceKind.Switch => typeof(IRfSwitch),
            DeviceKind.Turntable => typeof(ITurntable),
            _ => typeof(IFleet),
        };
}
