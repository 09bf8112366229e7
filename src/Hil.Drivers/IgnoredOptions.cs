using Hil.Core.Input;
using Hil.Drivers.Bridges;
using Hil.Drivers.Controllers;
using Hil.Drivers.Receivers;
using Microsoft.Extensions.Logging;

namespace Hil.Drivers;

/// <summary>
/// Warns of options that belong to another kind of device. They are not refused, since released bench files may have
/// them.
/// </summary>
internal static class IgnoredOptions
{
    private static readonly DeviceOptions Defaults = new("", "");

    private static readonly Option[] Options =
    [
        new("profile", DeviceKind.Receiver, options => options.Profile is not null)
        {
            SecondKind = DeviceKind.Controller,
        },
        new("serial_number", DeviceKind.Controller, options => options.SerialNumber is not null),
        new("swap_iq", DeviceKind.Receiver, options => options.SwapIq),
        .. AnalyserOptions.Keys.Select(key => new Option(key, DeviceKind.Receiver, options =>
            options.Analyser.KeysSet().Contains(key)
        )),
        new("channels", DeviceKind.Switch, options => options.Channels.Count > 0),
        new("axes", DeviceKind.Turntable, options => options.Axes != Defaults.Axes),
        new("mount", DeviceKind.Turntable, options => options.Mount != Defaults.Mount),
        new("degrees_per_second", DeviceKind.Turntable, options =>
            options.Speed.DegreesPerSecond != Defaults.Speed.DegreesPerSecond
        ),
    ];

    /// <summary>A sentence for each option that this kind of device ignores.</summary>
    public static IEnumerable<string> Describe(DeviceKind kind, DeviceOptions options) =>
        Options
            .Where(option => option.Kind != kind && option.SecondKind != kind && option.IsSet(options))
            .Select(option => $"{option.Key} is for a {option.KindNames}, and a {EnumWords.Of(kind)} ignores it")
            .Concat(kind == DeviceKind.Controller ? IgnoredByController(options) : [])
            .Concat(options.Radio.Ignored(kind, BridgeDriver.Serves(options)));

    /// <summary>Logs a warning for each option that this kind of device ignores.</summary>
    public static void WarnOfAll(DeviceKind kind, DeviceOptions options)
    {
        foreach (var problem in Describe(kind, options))
        {
            Warn(options, problem);
        }
    }

    public static void Warn(DeviceOptions options, string problem) =>
        options.Logger.LogWarning("{Device}: {Problem}; remove it.", options.Name, problem);

    private static IEnumerable<string> IgnoredByController(DeviceOptions options)
    {
        var driver = options.Drivers.Choose(DeviceKind.Controller, options).Name;
        if (driver is not (SurfaceController.DriverName or OpenSourceRis.DriverName))
        {
            yield break;
        }

        if (options.Profile is not null)
        {
            yield return $"the driver {driver} ignores profile";
        }

        if (options.SerialNumber is not null)
        {
            yield return $"the driver {driver} asks the board, and ignores serial_number";
        }
    }

    /// <summary>A key of the bench file, the kind of device that uses it, and how to tell that it is set.</summary>
    private sealed record Option(string Key, DeviceKind Kind, Func<DeviceOptions, bool> IsSet)
    {
        public DeviceKind? SecondKind { get; init; }

        public string KindNames =>
            SecondKind is { } second ? $"{EnumWords.Of(Kind)} or a {EnumWords.Of(second)}" : EnumWords.Of(Kind);
    }
}
