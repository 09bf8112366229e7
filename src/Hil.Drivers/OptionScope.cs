using Hil.Core.Input;

namespace Hil.Drivers;

/// <summary>Refuses the options that belong to one kind of device on any other, which would ignore them.</summary>
internal static class OptionScope
{
    private static readonly DeviceOptions Defaults = new("", "");

    private static readonly Option[] Options =
    [
        new("profile", DeviceKind.Receiver, options => options.Profile is not null),
        new("swap_iq", DeviceKind.Receiver, options => options.SwapIq),
        new("channels", DeviceKind.Switch, options => options.Channels.Count > 0),
        new("axes", DeviceKind.Turntable, options => options.Axes != Defaults.Axes),
        new("mount", DeviceKind.Turntable, options => options.Mount != Defaults.Mount),
        new("degrees_per_second", DeviceKind.Turntable, options =>
            options.Speed.DegreesPerSecond != Defaults.Speed.DegreesPerSecond
        ),
        // The doctor and the simulator set this on devices of every kind, so only a file is held to it.
        new("watchdog", DeviceKind.Controller, _ => false),
    ];

    /// <summary>Checks a device's table in a file, and names the line.</summary>
    public static void Check(DeviceKind kind, TomlSection table)
    {
        foreach (var option in Options.Where(option => option.Kind != kind))
        {
            if (table.Peek(option.Key) is { } value)
            {
                throw value.Error(Problem(option, kind));
            }
        }
    }

    public static void Check(DeviceKind kind, DeviceOptions options)
    {
        if (Array.Find(Options, option => option.Kind != kind && option.IsSet(options)) is { } ignored)
        {
            throw new InputException($"{options.Name}: {ignored.Key} {Problem(ignored, kind)}.");
        }
    }

    private static string Problem(Option option, DeviceKind kind) =>
        $"is for a {EnumWords.Of(option.Kind)}, and a {EnumWords.Of(kind)} would ignore it; remove it";

    private sealed record Option(string Key, DeviceKind Kind, Func<DeviceOptions, bool> IsSet);
}
