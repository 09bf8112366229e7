using System.Text.RegularExpressions;
using Hil.Core.Input;
using Hil.Drivers.Scpi;
using static System.FormattableString;

namespace Hil.Drivers.Receivers;

internal enum ReadingUnit
{
    Complex,
    Dbm,
    Watts,
}

internal enum NumberFormat
{
    Text,
    Float32,
    Float64,
}

/// <summary>A SCPI receiver described in TOML. docs/adding-a-driver.md explains the keys.</summary>
internal sealed partial class ReceiverProfile
{
    private const int AllBits = 65_535;

    private static readonly string[] Everywhere = ["channel"];
    private static readonly string[] InSetUp =
    [
        "frequency",
        "bandwidth",
        "power",
        "duration",
        "parameter",
        .. Everywhere,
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
        Makers = Texts(file["makers"]);
        Models = Texts(file["models"]);
        Unit = file.Required("reading").Choice<ReadingUnit>();
        SetUp = [.. Items(file.Required("setup")).Select(Step)];
        Trigger = Commands(file["trigger"], Everywhere);
        Safe = Commands(file["safe"], Everywhere);
        Preset = Commands(file["preset"], Everywhere);
        Recall = Commands(file["recall"], ["state", .. Everywhere]);
        CorrectionQuery = Query(file["correction_query"]);
        FlagsQuery = Query(file["flags_query"]);
        _masks = [.. MaskKeys.Select(mask => (mask.Flag, file[mask.Key]?.Integer(1, AllBits) ?? 0))];
        Fetch = Query(file.Required("fetch"))!;
        BusyQuery = Query(file["busy_query"]);
        BusyMask = file["busy_mask"]?.Integer(1, AllBits) ?? AllBits;
        SweepTimeQuery = Query(file["sweep_time_query"]);
        FrequencyQuery = Query(file["frequency_query"]);
        ErrorQuery = file["error_query"] is { } errors
            ? errors.Content is ""
                ? null
                : Query(errors)
            : ScpiClient.ErrorQuery;
        Format = file["format"]?.Choice<NumberFormat>() ?? NumberFormat.Text;
        First = file["first"]?.Integer(0, 1_000_000) ?? 0;
        Stride = file["stride"]?.Integer(Unit == ReadingUnit.Complex ? 2 : 1, 1_000_000)
            ?? (Unit == ReadingUnit.Complex ? 2 : 1);
        Count = file["count"]?.Integer(1, 1_000_000) ?? int.MaxValue;
        HasSource = SetUpHas("power");
        file.RejectUnknownKeys();
        if (_masks.Any(mask => mask.Mask != 0) != FlagsQuery is not null)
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
                name => new Lazy<ReceiverProfile>(() =>
                {
                    using var reader = new StreamReader(
                        typeof(ReceiverProfile).Assembly.GetManifestResourceStream(name)!
                    );
                    return Parse(reader.ReadToEnd(), name);
                })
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

    public string[] Safe { get; }

    public string Fetch { get; }

    public string? BusyQuery { get; }

    public int BusyMask { get; }

    public string? SweepTimeQuery { get; }

    public string? FrequencyQuery { get; }

    public string? ErrorQuery { get; }

    public NumberFormat Format { get; }

    public int First { get; }

    public int Stride { get; }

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

    private static SetUpStep Step(TomlValue item)
    {
        if (item.Content is not TomlSection table)
        {
            return new SetUpStep(Command(item, InSetUp), []);
        }

        var headers = Items(table.Required("save")).Select(Header).ToArray();
        table.RejectUnknownKeys();
        return new SetUpStep(null, headers);
    }

    private static string Header(TomlValue value)
    {
        if (value.Text().AsSpan().ContainsAny(" ;?"))
        {
            throw value.Refuse("the header of one setting, without a value or a question mark");
        }

        return Line(value, Everywhere);
    }

    private static string Command(TomlValue value, string[] placeholders)
    {
        if (ScpiText.Queries(value.Text()).Count != 0)
        {
            throw value.Refuse("a command, not a query");
        }

        return Line(value, placeholders);
    }

    private static string[] Texts(TomlValue? value) => [.. Items(value).Select(item => item.Text())];

    private static IReadOnlyList<TomlValue> Items(TomlValue? value)
    {
        if (value is null)
        {
            return [];
        }

        return value.IsList ? value.List(0, 200, "texts") : [value];
    }

    private static string[] Commands(TomlValue? value, string[] placeholders) =>
        [.. Items(value).Select(item => Command(item, placeholders))];

    private static string? Query(TomlValue? value)
    {
        if (value is null)
        {
            return null;
        }

        if (ScpiText.Queries(value.Text()).Count != 1)
        {
            throw value.Refuse("one query");
        }

        return Line(value, Everywhere);
    }

    private static string Line(TomlValue value, string[] placeholders)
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
