using System.Text.Json;
using Hil.Bench.Store;

namespace Hil.Bench.Export;

internal static class PhaseName
{
    /// <summary>As exports spell it, which is also a valid MATLAB field name.</summary>
    public static string Of(Phase phase) => JsonNamingPolicy.SnakeCaseLower.ConvertName(phase.ToString());
}
