using System.Text.Json;
using System.Text.Json.Serialization.Metadata;

namespace Hil.Drivers.Guarding;

/// <summary>What a guardian needs to switch one source off. It travels as a line of JSON.</summary>
/// <param name="IdentifiesFirst">Its driver can compare identities before it sends anything else.</param>
internal sealed record GuardedSource(
    DeviceKind Kind,
    DeviceOptions Options,
    DeviceIdentity Identity,
    bool IdentifiesFirst
)
{
    // These belong to one process, or to devices that need no guardian.
    private static readonly string[] OmittedOptions =
    [
        nameof(DeviceOptions.Logger),
        nameof(DeviceOptions.Clock),
        nameof(DeviceOptions.Drivers),
        nameof(DeviceOptions.Guardian),
        nameof(DeviceOptions.Surface),
        nameof(DeviceOptions.Speed),
        nameof(DeviceOptions.Radio),
    ];

    private static readonly JsonSerializerOptions Format = new()
    {
        TypeInfoResolver = new DefaultJsonTypeInfoResolver { Modifiers = { RemoveOmittedOptions } },
    };

    public static GuardedSource Parse(string line)
    {
        var source = JsonSerializer.Deserialize<GuardedSource>(line, Format)
            ?? throw new JsonException("The line is null.");
        // As in a bench file, the case of their keys does not matter.
        var settings = new Dictionary<string, string>(source.Options.Settings, StringComparer.OrdinalIgnoreCase);
        return source with { Options = source.Options with { Settings = settings } };
    }

    public string ToLine() => JsonSerializer.Serialize(this, Format);

    private static void RemoveOmittedOptions(JsonTypeInfo type)
    {
        if (type.Type == typeof(DeviceOptions))
        {
            foreach (
                var property in type.Properties.Where(property => OmittedOptions.Contains(property.Name)).ToArray()
            )
            {
                type.Properties.Remove(property);
            }
        }
    }
}
