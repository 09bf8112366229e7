using System.Text.Json;
using System.Text.Json.Serialization;
using System.Text.Json.Serialization.Metadata;
using Hil.Association;

namespace Hil.Bench.Store;

/// <summary>The JSON inside the store. Property names are part of its format.</summary>
internal static class StoredJson
{
    private static readonly JsonSerializerOptions Options = new()
    {
        PropertyNamingPolicy = JsonNamingPolicy.SnakeCaseLower,
        DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,
        Converters = { new JsonStringEnumConverter(JsonNamingPolicy.KebabCaseLower) },
        TypeInfoResolver = new DefaultJsonTypeInfoResolver { Modifiers = { OmitProcessSettings } },
    };

    public static string Write<T>(T value) => JsonSerializer.Serialize(value, Options);

    public static T Read<T>(string json) =>
        JsonSerializer.Deserialize<T>(json, Options)
        ?? throw new StoreException($"A stored {typeof(T).Name} is empty.");

    /// <summary>Plugged-in rules, the clock and the thread count belong to a process, not to a run.</summary>
    private static void OmitProcessSettings(JsonTypeInfo type)
    {
        if (type.Type != typeof(AssociationOptions))
        {
            return;
        }

        var omitted = type.Properties.Where(property => property.PropertyType.IsAbstract || property.Name == "threads");
        foreach (var property in omitted.ToArray())
        {
            type.Properties.Remove(property);
        }
    }
}
