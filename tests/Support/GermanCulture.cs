using System.Globalization;
using System.Runtime.CompilerServices;

namespace Hil.Testing;

/// <summary>
/// Every test runs with a decimal comma, so that a number formatted or parsed in the current culture fails it.
/// </summary>
internal static class GermanCulture
{
#pragma warning disable CA2255 // A test assembly has no entry point of its own.
    [ModuleInitializer]
#pragma warning restore CA2255
    public static void Install() =>
        CultureInfo.DefaultThreadCurrentCulture = CultureInfo.CurrentCulture = CultureInfo.GetCultureInfo("de-DE");
}
