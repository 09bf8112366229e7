using Hil.Core.Input;
using Hil.Core.Surfaces;

namespace Hil.Drivers.Controllers.Profiles;

/// <summary>A controller's protocol, described in TOML. docs/controllers.md explains the keys.</summary>
internal sealed class ControllerProfile
{
    /// <summary>
    /// Covers the 16 ms by which a USB adapter may hold a frame up, where no answer tells of its arrival.
    /// </summary>
    private static readonly TimeSpan SettlingWithoutAnswer = TimeSpan.FromMilliseconds(20);

    private ControllerProfile(TomlSection file, Surface? surface)
    {
        Source = file.Source;
        var frame = file.Required("frame");
        Surface = ReadSurface(file, surface);
        Levels = LevelCodecReader.Read(file, Surface);
        var templates = new FrameTemplateReader(Levels, Checksum.Read(file));
        Frame = RequireLevels(frame, templates.Request(frame));
        if (file["checksum"] is not null && !Frame.Has(FramePartKind.Checksum))
        {
            throw frame.Error("has no {checksum}, although the profile names one");
        }

        var acknowledgement = file.Required("acknowledgement");
        Acknowledgement = MeansNone(acknowledgement) ? null : templates.Reply(acknowledgement);
        Refusal = file["refusal"] is { } refusal ? templates.Reply(refusal) : null;
        Greeting = file["greeting"] is { } greeting ? templates.Reply(greeting) : null;
        if (file["read_back"] is not null || file["read_back_reply"] is not null)
        {
            ReadBackRequest = ByteText.Read(file.Required("read_back"));
            var reply = file.Required("read_back_reply");
            ReadBackReply = RequireLevels(reply, templates.Reply(reply));
        }

        var givesNoAnswer = Acknowledgement is null && ReadBackReply is null;
        Settling = ReadTime(file["settling"]) ?? (givesNoAnswer ? SettlingWithoutAnswer : TimeSpan.Zero);
        Startup = ReadTime(file["startup"]);
        ChecksAlignment = file["check_alignment"]?.Flag();
        NeedsRts = file["rts"]?.Flag() ?? false;
        FullScaleVolts = file["full_scale"]?.Quantity(Dimension.Voltage, 1e-3, 1000);
        file.RejectUnknownKeys();
    }

    /// <summary>What messages call the profile.</summary>
    public string Source { get; }

    /// <summary>Gives the rows, columns and levels.</summary>
    public Surface Surface { get; }

    public LevelCodec Levels { get; }

    public FrameTemplate Frame { get; }

    /// <summary>Null for a board that does not answer a frame.</summary>
    public FrameTemplate? Acknowledgement { get; }

    public FrameTemplate? Refusal { get; }

    /// <summary>The last thing that the board sends when it is connected or has started.</summary>
    public FrameTemplate? Greeting { get; }

    public byte[]? ReadBackRequest { get; }

    public FrameTemplate? ReadBackReply { get; }

    public TimeSpan Settling { get; }

    /// <summary>
    /// How long the board is left alone after the link has opened; null for what is usual on that link.
    /// </summary>
    public TimeSpan? Startup { get; }

    /// <summary>Null for what is usual on the link.</summary>
    public bool? ChecksAlignment { get; }

    public bool NeedsRts { get; }

    /// <summary>The bias at the top level.</summary>
    public double? FullScaleVolts { get; }

    public Pattern AllOff => Pattern.Uniform(Surface.ElementCount, 0);

    /// <summary>Parses and checks the profile that the options hold.</summary>
    /// <exception cref="InputException">The options have no profile, or it is not a possible one.</exception>
    public static ControllerProfile Of(DeviceOptions options)
    {
        var text = options.Profile
            ?? throw new InputException($"{options.Name}: it has no profile; name the file that describes its frames.");
        var file = TomlDocument.Parse(text, options.ProfilePath ?? $"the profile of {options.Name}");
        return new ControllerProfile(file, options.Surface);
    }

    private static bool MeansNone(TomlValue value) => value.Content is "" or "none" or false;

    private static TimeSpan? ReadTime(TomlValue? value)
    {
        if (value is null)
        {
            return null;
        }

        var seconds = value.Quantity(Dimension.Time, 0, ControllerSetup.LongestWait.TotalSeconds);
        return ControllerSetup.WholeMicroseconds(seconds);
    }

    private static FrameTemplate RequireLevels(TomlValue value, FrameTemplate template)
    {
        if (!template.Has(FramePartKind.Levels))
        {
            throw value.Refuse("text with {levels} where the pattern goes");
        }

        return template;
    }

    /// <summary>The profile's own counts come first, so that a bench file which differs from them is refused.</summary>
    private static Surface ReadSurface(TomlSection file, Surface? surface)
    {
        int Count(string key, int least, int most, int? ofBench) =>
            file[key]?.Integer(least, most)
            ?? ofBench
            ?? throw file.Error($"needs {key}, since no bench file gives the surface");

        var rows = Count("rows", 1, Surface.MaxElements, surface?.Rows);
        var columns = Count("columns", 1, Surface.MaxElements / rows, surface?.Columns);
        var levels = Count("levels", 2, Surface.MaxLevels, surface?.WireLevels);
        return Surface.OfCounts(rows, columns, levels);
    }
}
