using System.Text.Json;
using Hil.Bench.Store;

namespace Hil.Bench.Export;

/// <summary>The name of a run's <see cref="Phase"/> in exported files.</summary>
internal static class PhaseName
{
    /// <summary>As exports spell it, which is also a valid MATLAB field name.</summary>
    public static string Of(Phase phase) => JsonNamingPolicy.SnakeCaseLower.ConvertName(phase.ToString());
}
