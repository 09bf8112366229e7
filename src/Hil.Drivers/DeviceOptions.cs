using System.Collections.ObjectModel;
using System.Globalization;
using Hil.Core.Input;
using Hil.Core.Surfaces;
using Hil.Drivers.Guarding;
using Hil.Drivers.Radios;
using Hil.Drivers.Receivers;
using Hil.Drivers.Transports;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Logging.Abstractions;
using UnitsNet;
using static System.FormattableString;

namespace Hil.Drivers;

/// <summary>Where one device is and how to talk to it.</summary>
/// <param name="Name">What messages call the device.</param>
/// <param name="Resource">
/// A VISA resource string, such as <c>ASRL/dev/ttyACM0::INSTR</c> or <c>TCPIP::vna::hislip0::INSTR</c>.
/// </param>
public sealed record DeviceOptions(string Name, string Resource)
{
    /// <summary>A start bit, eight data bits and a stop bit.</summary>
    private const double BitsPerSerialByte = 10;

    /// <summary>
    /// A driver's name. Default: the usual one for the kind of device, or for a receiver the one that its identity
    /// calls for.
    /// </summary>
    public string? Driver { get; init; }

    /// <summary>The drivers to choose from. Default: those of this release.</summary>
    public DriverRegistry Drivers { get; init; } = DriverRegistry.BuiltIn;

    /// <summary>
    /// The bench file's <c>settings</c> table, for a driver from outside. Numbers are in the invariant culture, and
    /// flags are <c>true</c> or <c>false</c>.
    /// </summary>
    public IReadOnlyDictionary<string, string> Settings { get; init; } = ReadOnlyDictionary<string, string>.Empty;

    /// <summary>
    /// The surface that a controller drives, for a board that cannot tell its own size. A bench file sets it.
    /// </summary>
    public Surface? Surface { get; init; }

    /// <summary>
    /// The TOML text of a receiver's or a controller's profile, which takes the place of <see cref="Driver"/>.
    /// </summary>
    public string? Profile { get; init; }

    /// <summary>
    /// Names a board that cannot be asked for its identity, so that its calibrations outlast a change of resource.
    /// Default: the resource.
    /// </summary>
    public string? SerialNumber { get; init; }

    /// <summary>
    /// The serial line's rate, also behind a serial-to-network bridge, where it only sets deadlines. Default: 115200.
    /// </summary>
    public int Baud { get; init; } = 115_200;

    /// <summary>The level to put on DTR. Default: the modem lines are not touched.</summary>
    public bool? Dtr { get; init; }

    /// <summary>
    /// How long a reply may take, beyond the time that the sweep, move or transfer itself needs. Default: 3 s.
    /// </summary>
    public TimeSpan Timeout { get; init; } = TimeSpan.FromSeconds(3);

    /// <summary>
    /// How long a controller holds its pattern without a host. Zero disarms it, and leaves the pattern on at closing.
    /// Default: 10 s.
    /// </summary>
    public TimeSpan Watchdog { get; init; } = TimeSpan.FromSeconds(10);

    /// <summary>A turntable's axes: 1 (theta) or 2 (theta and phi). Default: 2.</summary>
    public int Axes { get; init; } = 2;

    /// <summary>Which angles a turntable's axes set. Default: theta and phi.</summary>
    public TableMount Mount { get; init; }

    /// <summary>A turntable's speed. Default: 10 degrees a second.</summary>
    public RotationalSpeed Speed { get; init; } = RotationalSpeed.FromDegreesPerSecond(10);

    /// <summary>
    /// The folder in which a turntable's position is kept between programs. Default: the one that the environment
    /// variable <c>HIL_STATE_DIR</c> names, or else <c>hil</c> in the user's local application data.
    /// </summary>
    public string? StateFolder { get; init; }

    /// <summary>For a SCPI switch, the channel number of each port.</summary>
    public IReadOnlyList<int> Channels { get; init; } = [];

    /// <summary>
    /// An IQ receiver delivers I and Q in each other's place, which inverts its spectrum. They are put back.
    /// </summary>
    public bool SwapIq { get; init; }

    /// <summary>For a network analyser, what it measures and which set-up it starts from.</summary>
    public AnalyserOptions Analyser { get; init; } = new();

    /// <summary>A software radio's gain and scale.</summary>
    public RadioOptions Radio { get; init; } = new();

    /// <summary>Where the driver's warnings go. Default: nowhere.</summary>
    public ILogger Logger { get; init; } = NullLogger.Instance;

    /// <summary>The clock of every deadline and wait. Default: the system's.</summary>
    public TimeProvider Clock { get; init; } = TimeProvider.System;

    /// <summary>Switches the device off if this process is killed, should it be a source. Default: none.</summary>
    public RfGuardian? Guardian { get; init; }

    /// <summary>Set in a guardian: the device must be this one, and opening it may only switch it off.</summary>
    internal DeviceIdentity? GuardedIdentity { get; init; }

    /// <summary>What messages call the profile.</summary>
    internal string? ProfilePath { get; init; }

    /// <summary>The board sends nothing until RTS is raised.</summary>
    internal bool NeedsRts { get; init; }

    /// <summary>Records or replays what passes on its links.</summary>
    internal Connections.LinkTap? Tap { get; init; }

    /// <summary>Reads a resource string, or a table with a <c>resource</c> key.</summary>
    /// <param name="readProfile">Gives the text of the file that a <c>profile</c> key names.</param>
    internal static DeviceOptions Read(TomlValue value, string name, Func<string, string> readProfile)
    {
        if (value.Content is not TomlSection table)
        {
            return new DeviceOptions(name, ReadResource(value));
        }

        // A driver from outside may name its device in any way, and need not be loaded for the file to be read.
        var resource = table.Required("resource");
        var isBuiltIn = table["driver"] is not { } driver || DriverRegistry.BuiltIn.Has(driver.Text());
        var address = isBuiltIn ? ReadResource(resource) : ReadLine(resource);
        return new DeviceOptions(name, address).With(table, readProfile);
    }

    /// <summary>These options, changed by every key of the table but <c>resource</c>.</summary>
    internal DeviceOptions With(TomlSection table, Func<string, string> readProfile) =>
        this with
        {
            Driver = table["driver"]?.Text() ?? Driver,
            Profile = table["profile"] is { } path ? readProfile(path.Text()) : Profile,
            ProfilePath = table["profile"]?.Text() ?? ProfilePath,
            SerialNumber = table["serial_number"] is { } serial ? ReadLine(serial) : SerialNumber,
            Settings = table["settings"] is { } settings ? ReadSettings(settings.Table()) : Settings,
            Baud = table["baud"]?.Integer(300, 12_000_000) ?? Baud,
            Dtr = table["dtr"]?.Flag() ?? Dtr,
            SwapIq = table["swap_iq"]?.Flag() ?? SwapIq,
            Analyser = Analyser.With(table),
            Radio = Radio.With(table),
            Timeout = ReadTime(table["timeout"], 0.05, 3600) ?? Timeout,
            Watchdog = ReadTime(table["watchdog"], 0.5, 1000) ?? Watchdog,
            Axes = table["axes"]?.Integer(1, 2) ?? Axes,
            Mount = table["mount"]?.Choice<TableMount>() ?? Mount,
            Speed = table["degrees_per_second"] is { } speed
                ? RotationalSpeed.FromDegreesPerSecond(speed.Number(0.01, 360))
                : Speed,
            Channels = table["channels"] is { } channels ? ReadChannels(channels) : Channels,
        };

    /// <summary>How long that many bytes take on the serial line.</summary>
    internal TimeSpan WireTime(long bytes) => TimeSpan.FromSeconds(BitsPerSerialByte * bytes / Baud);

    /// <summary>The driver named, as the list spells it; null when none is named.</summary>
    internal string? DriverAmong(params string[] names)
    {
        if (Driver is null)
        {
            return null;
        }

        var allowed = (names.Length > 1 ? "one of " : "") + string.Join(", ", names);
        return Array.Find(names, name => name.Equals(Driver.Trim(), StringComparison.OrdinalIgnoreCase))
            ?? throw new InputException($"{Name}: the driver is {UserText.Quote(Driver)}; it must be {allowed}.");
    }

    /// <summary>
    /// Refuses values that are out of range, for options that were made in code and not read from a file.
    /// </summary>
    internal void Check()
    {
        if (FindProblem() is { } problem)
        {
            throw new InputException($"{Name}: {problem}.");
        }
    }

    private string? FindProblem()
    {
        if (Timeout <= TimeSpan.Zero || Timeout > TimeSpan.FromHours(1))
        {
            return Invariant($"the timeout is {Timeout.TotalSeconds} s; it must be above 0 and at most 3600 s");
        }

        if (Baud is < 300 or > 12_000_000)
        {
            return Invariant($"the baud rate is {Baud}; it must be from 300 to 12000000");
        }

        if (Watchdog != TimeSpan.Zero && Watchdog.TotalSeconds is < 0.1 or > 1000)
        {
            return Invariant($"the watchdog is {Watchdog.TotalSeconds} s; it must be 0, or from 0.1 to 1000 s");
        }

        if (Axes is not (1 or 2))
        {
            return Invariant($"the turntable has {Axes} axes; it must have 1 or 2");
        }

        if (Speed.DegreesPerSecond is not (>= 0.01 and <= 360))
        {
            return Invariant($"the speed is {Speed.DegreesPerSecond} degrees a second; it must be from 0.01 to 360");
        }

        return null;
    }

    private static TimeSpan? ReadTime(TomlValue? value, double leastSeconds, double mostSeconds) =>
        value is null ? null : TimeSpan.FromSeconds(value.Quantity(Dimension.Time, leastSeconds, mostSeconds));

    private static IReadOnlyList<int> ReadChannels(TomlValue value) =>
        [.. value.List(1, 4096, "channel numbers").Select(channel => channel.Integer(0, 99_999))];

    private static string ReadLine(TomlValue value)
    {
        var text = value.Text();
        if (string.IsNullOrWhiteSpace(text) || text.Length > 1000 || text.Any(char.IsControl))
        {
            throw value.Refuse("one line of 1 to 1000 characters");
        }

        return text;
    }

    private static Dictionary<string, string> ReadSettings(TomlSection table) =>
        table.Keys.ToDictionary(key => key, key => SettingText(table.Required(key)), StringComparer.OrdinalIgnoreCase);

    private static string SettingText(TomlValue value) =>
        value.Content switch
        {
            string text => text,
            bool flag => flag ? "true" : "false",
            double number => number.ToString(CultureInfo.InvariantCulture),
            _ => throw value.Refuse("text, a number, true or false"),
        };

    private static string ReadResource(TomlValue value)
    {
        if (!VisaResource.TryParse(value.Text(), out _, out var allowed))
        {
            throw value.Refuse(allowed);
        }

        return value.Text();
    }
}
