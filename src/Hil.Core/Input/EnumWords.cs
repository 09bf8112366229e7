using System.Text.Json;

namespace Hil.Core.Input;

/// <summary>Enum members as files, options and messages spell them: in lower case with hyphens.</summary>
internal static class EnumWords
{
    public static string Of<T>(T value)
        where T : struct, Enum => JsonNamingPolicy.KebabCaseLower.ConvertName(value.ToString());

    /// <summary>Every member by its word, found in any case.</summary>
    public static IReadOnlyDictionary<string, T> Members<T>()
        where T : struct, Enum => Enum.GetValues<T>().ToDictionary(Of, StringComparer.OrdinalIgnoreCase);
}
