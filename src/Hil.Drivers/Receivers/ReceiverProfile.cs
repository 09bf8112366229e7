using System.Text.RegularExpressions;
using Hil.Core.Input;
using Hil.Drivers.Scpi;
using static System.FormattableString;

namespace Hil.Drivers.Receivers;

/// <summary>A SCPI receiver described in TOML. docs/adding-a-driver.md explains the keys.</summary>
internal sealed partial class ReceiverProfile
{
    private const int AllBits = 65_535;

    private static readonly string[] CommonPlaceholders = ["channel"];
    private static readonly string[] SetUpPlaceholders =
    [
        "frequency",
        "bandwidth",
        "power",
        "duration",
        "parameter",
        .. CommonPlaceholders,
    ];

    private static readonly (string Key, ReceiverFlags Flag)[] MaskKeys =
    [
        ("overload_mask", ReceiverFlags.Overloaded),
        ("unlocked_mask", ReceiverFlags.Unlocked),
        ("unlevelled_mask", ReceiverFlags.Unlevelled),
    ];

    private readonly (ReceiverFlags Flag, int Mask)[] _masks;

    private ReceiverProfile(TomlSection file)
    {
        Makers = ReadTexts(file["makers"]);
        Models = ReadTexts(file["models"]);
        Unit = file.Required("reading").Choice<ReadingUnit>();
        SetUp = [.. ReadItems(file.Required("setup")).Select(ReadStep)];
        Trigger = ReadCommands(file["trigger"], CommonPlaceholders);
        Safe = ReadCommands(file["safe"], CommonPlaceholders);
        Preset = ReadCommands(file["preset"], CommonPlaceholders);
        Recall = ReadCommands(file["recall"], ["state", .. CommonPlaceholders]);
        CorrectionQuery = ReadQuery(file["correction_query"]);
        FlagsQuery = ReadQuery(file["flags_query"]);
        _masks = [.. MaskKeys.Select(mask => (mask.Flag, file[mask.Key]?.Integer(1, AllBits) ?? 0))];
        Fetch = ReadQuery(file.Required("fetch"))!;
        BusyQuery = ReadQuery(file["busy_query"]);
        BusyMask = file["busy_mask"]?.Integer(1, AllBits) ?? AllBits;
        SweepTimeQuery = ReadQuery(file["sweep_time_query"]);
        FrequencyQuery = ReadQuery(file["frequency_query"]);
        ErrorQuery = ReadErrorQuery(file["error_query"]);
        Format = file["format"]?.Choice<NumberFormat>() ?? NumberFormat.Text;
        First = file["first"]?.Integer(0, 1_000_000) ?? 0;
        var numbersInValue = Unit == ReadingUnit.Complex ? 2 : 1;
        Stride = file["stride"]?.Integer(numbersInValue, 1_000_000) ?? numbersInValue;
        Count = file["count"]?.Integer(1, 1_000_000) ?? int.MaxValue;
        HasSource = SetUpHas("power");
        file.RejectUnknownKeys();
        var hasMask = _masks.Any(mask => mask.Mask != 0);
        var hasFlagsQuery = FlagsQuery is not null;
        if (hasMask != hasFlagsQuery)
        {
            var masks = string.Join(", ", MaskKeys.Select(mask => mask.Key));
            throw file.Error($"needs flags_query and at least one of {masks}, or none of them");
        }

        if (HasSource && Safe.Length == 0)
        {
            throw file.Error("sets a source's power, so it needs safe: the commands that switch the source off");
        }
    }

    /// <summary>The profiles that come with the library, by driver name.</summary>
    public static IReadOnlyDictionary<string, Lazy<ReceiverProfile>> Shipped { get; } =
        typeof(ReceiverProfile)
            .Assembly.GetManifestResourceNames()
            .Order(StringComparer.Ordinal)
            .ToDictionary(
                name => Path.GetFileNameWithoutExtension(name),
                name => new Lazy<ReceiverProfile>(() => ReadShipped(name))
            );

    public string[] Makers { get; }

    public string[] Models { get; }

    public ReadingUnit Unit { get; }

    public bool HasSource { get; }

    public SetUpStep[] SetUp { get; }

    public string[] Preset { get; }

    public string[] Recall { get; }

    public string? CorrectionQuery { get; }

    public string? FlagsQuery { get; }

    public string[] Trigger { get; }

    /// <summary>The commands that switch its source off.</summary>
    public string[] Safe { get; }

    public string Fetch { get; }

    public string? BusyQuery { get; }

    public int BusyMask { get; }

    public string? SweepTimeQuery { get; }

    public string? FrequencyQuery { get; }

    public string? ErrorQuery { get; }

    public NumberFormat Format { get; }

    /// <summary>The index of the first number of a trace that is averaged.</summary>
    public int First { get; }

    /// <summary>How many numbers apart the averaged values are.</summary>
    public int Stride { get; }

    /// <summary>The most values that are averaged.</summary>
    public int Count { get; }

    public static ReceiverProfile Parse(string text, string source) => new(TomlDocument.Parse(text, source));

    /// <summary>The keys of <see cref="AnalyserOptions"/> that it has commands for.</summary>
    public string[] AnalyserKeys() =>
        [
            .. AnalyserOptions.Keys.Where(key =>
                key switch
                {
                    "state" => Recall.Length > 0,
                    "preset" => Preset.Length > 0,
                    _ => SetUpHas(key),
                }
            ),
        ];

    /// <summary>Reads the reply to <see cref="FlagsQuery"/>.</summary>
    public ReceiverFlags FlagsIn(int register) =>
        _masks.Where(mask => (register & mask.Mask) != 0).Aggregate(ReceiverFlags.None, (all, mask) => all | mask.Flag);

    /// <summary>Puts values in the place of the placeholders.</summary>
    /// <param name="tuning">Needed only for a command of the set-up.</param>
    public static string Fill(string command, AnalyserOptions analyser, Tuning? tuning = null) =>
        Placeholder()
            .Replace(command, match => match.Groups[1].Value switch
                {
                    "channel" => Invariant($"{analyser.Channel ?? 1}"),
                    "parameter" => analyser.Parameter,
                    "state" => ScpiText.Quoted(analyser.State!),
                    "frequency" => Invariant($"{tuning!.Hertz}"),
                    "bandwidth" => Invariant($"{tuning!.Bandwidth}"),
                    "power" => Invariant($"{tuning!.Dbm}"),
                    _ => Invariant($"{1 / tuning!.Bandwidth}"),
                });

    private bool SetUpHas(string placeholder) =>
        SetUp.Any(step => step.Command?.Contains($"{{{placeholder}}}", StringComparison.Ordinal) == true);

    private static ReceiverProfile ReadShipped(string resourceName)
    {
        using var reader = new StreamReader(typeof(ReceiverProfile).Assembly.GetManifestResourceStream(resourceName)!);
        return Parse(reader.ReadToEnd(), resourceName);
    }

    /// <summary>Empty text says that the instrument has no error queue.</summary>
    private static string? ReadErrorQuery(TomlValue? value) =>
        value switch
        {
            null => ScpiClient.ErrorQuery,
            { Content: "" } => null,
            _ => ReadQuery(value),
        };

    private static SetUpStep ReadStep(TomlValue item)
    {
        if (item.Content is not TomlSection table)
        {
            return new SetUpStep(ReadCommand(item, SetUpPlaceholders), []);
        }

        var headers = ReadItems(table.Required("save")).Select(ReadHeader).ToArray();
        table.RejectUnknownKeys();
        return new SetUpStep(null, headers);
    }

    private static string ReadHeader(TomlValue value)
    {
        if (value.Text().AsSpan().ContainsAny(" ;?"))
        {
            throw value.Refuse("the header of one setting, without a value or a question mark");
        }

        return ReadLine(value, CommonPlaceholders);
    }

    private static string ReadCommand(TomlValue value, string[] placeholders)
    {
        if (ScpiText.Queries(value.Text()).Count != 0)
        {
            throw value.Refuse("a command, not a query");
        }

        return ReadLine(value, placeholders);
    }

    private static string[] ReadTexts(TomlValue? value) => [.. ReadItems(value).Select(item => item.Text())];

    private static IReadOnlyList<TomlValue> ReadItems(TomlValue? value)
    {
        if (value is null)
        {
            return [];
        }

        return value.IsList ? value.List(0, 200, "texts") : [value];
    }

    private static string[] ReadCommands(TomlValue? value, string[] placeholders) =>
        [.. ReadItems(value).Select(item => ReadCommand(item, placeholders))];

    private static string? ReadQuery(TomlValue? value)
    {
        if (value is null)
        {
            return null;
        }

        if (ScpiText.Queries(value.Text()).Count != 1)
        {
            throw value.Refuse("one query");
        }

        return ReadLine(value, CommonPlaceholders);
    }

    private static string ReadLine(TomlValue value, string[] placeholders)
    {
        var text = value.Text();
        if (string.IsNullOrWhiteSpace(text) || text.Any(c => c is < ' ' or > '~'))
        {
            throw value.Refuse("one line of ASCII");
        }

        if (Placeholder().Matches(text).Any(match => !placeholders.Contains(match.Groups[1].Value)))
        {
            var allowed = string.Join(", ", placeholders.Select(name => $"{{{name}}}"));
            throw value.Refuse($"a command whose placeholders are among {allowed}");
        }

        return text;
    }

    [GeneratedRegex(@"\{([^{}]*)\}")]
    private static partial Regex Placeholder();
}
