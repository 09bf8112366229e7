using System.Text.Json;
using System.Text.Json.Serialization;

namespace Hil.Host.CommandLine;

/// <summary>The JSON of <c>--json</c> and of the HTTP API.</summary>
internal static class JsonFormat
{
    public static JsonSerializerOptions Options { get; } = Configure(new JsonSerializerOptions());

    public static JsonSerializerOptions Configure(JsonSerializerOptions options)
    {
        options.PropertyNamingPolicy = JsonNamingPolicy.SnakeCaseLower;
        options.Converters.Add(new JsonStringEnumConverter(JsonNamingPolicy.KebabCaseLower, allowIntegerValues: false));
        return options;
    }
}
