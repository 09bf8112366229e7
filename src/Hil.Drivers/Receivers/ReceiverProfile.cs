using System.Globalization;
using System.Text.RegularExpressions;
using Hil.Core.Input;
using Hil.Drivers.Scpi;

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
    private static readonly string[] Placeholders = ["frequency", "bandwidth", "power", "duration"];

    private ReceiverProfile(TomlSection file)
    {
        Makers = Texts(file["makers"]);
        Models = Texts(file["models"]);
        Unit = file.Required("reading").Choice<ReadingUnit>();
        SetUp = Commands(file.Required("setup"), Placeholders);
        Trigger = Commands(file["trigger"], []);
        Safe = Commands(file["safe"], []);
        Fetch = Query(file.Required("fetch"))!;
        BusyQuery = Query(file["busy_query"]);
        BusyMask = file["busy_mask"]?.Integer(1, 65_535) ?? 65_535;
        SweepTimeQuery = Query(file["sweep_time_query"]);
        FrequencyQuery = Query(file["frequency_query"]);
        ErrorQuery = file["error_query"] is { } errors
            ? errors.Content is ""
                ? null
                : Query(errors)
            : ScpiClient.ErrorQuery;
        Format = file["format"]?.Choice<NumberFormat>() ?? NumberFormat.Text;
        First = file["first"]?.Integer(0, 1_000_000) ?? 0;
        Stride = file["stride"]?.Integer(Unit == ReadingUnit.Complex ? 2 : 1, 1_000_000) ?? (Unit == ReadingUnit.Complex ? 2 : 1);
        Count = file["count"]?.Integer(1, 1_000_000) ?? int.MaxValue;
        HasSource = SetUp.Any(command => command.Contains("{power}", StringComparison.Ordinal));
        file.RejectUnknownKeys();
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
                    using var reader = new StreamReader(typeof(ReceiverProfile).Assembly.GetManifestResourceStream(name)!);
                    return Parse(reader.ReadToEnd(), name);
                })
            );

    public string[] Makers { get; }

    public string[] Models { get; }

    public ReadingUnit Unit { get; }

    public bool HasSource { get; }

    public string[] SetUp { get; }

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

    public static string Fill(string command, Tuning tuning) =>
        Placeholder()
            .Replace(command, match => (
                    match.Groups[1].Value switch
                    {
                        "frequency" => tuning.Hertz,
                        "bandwidth" => tuning.Bandwidth,
                        "power" => tuning.Dbm,
                        _ => 1 / tuning.Bandwidth,
                    }
                ).ToString(CultureInfo.InvariantCulture));

    private static string[] Texts(TomlValue? value) => [.. Items(value).Select(item => item.Text())];

    private static IReadOnlyList<TomlValue> Items(TomlValue? value) =>
        value is null ? []
        : value.IsList ? value.List(0, 200, "texts")
        : [value];

    private static string[] Commands(TomlValue? value, string[] placeholders) =>
        [
            .. Items(value)
                .Select(item => ScpiText.Queries(item.Text()).Count == 0 ? Line(item, placeholders) : throw item.Refuse("a command, not a query")),
        ];

    private static string? Query(TomlValue? value) =>
        value is null ? null
        : ScpiText.Queries(value.Text()).Count == 1 ? Line(value, [])
        : throw value.Refuse("one query");

    private static string Line(TomlValue value, string[] placeholders) =>
        string.IsNullOrWhiteSpace(value.Text()) || value.Text().Any(c => c is < ' ' or > '~') ? throw value.Refuse("one line of ASCII")
        : Placeholder().Matches(value.Text()).Any(match => !placeholders.Contains(match.Groups[1].Value))
            ? throw value.Refuse(
                placeholders.Length == 0
                    ? "without placeholders, which belong in setup"
                    : "a command whose placeholders are among " + string.Join(", ", placeholders.Select(name => $"{{{name}}}"))
            )
        : value.Text();

    [GeneratedRegex(@"\{([^{}]*)\}")]
    private static partial Regex Placeholder();
}
