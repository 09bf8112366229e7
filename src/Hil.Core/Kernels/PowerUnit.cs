namespace Hil.Core.Kernels;

/// <summary>What a power in decibels is called: dBm, or dBFS from a receiver whose scale is unknown.</summary>
internal static class PowerUnit
{
    public const string Dbm = "dBm";
    public const string Dbfs = "dBFS";

    /// <summary>The condition under which measurements and calibrations record a unit other than dBm.</summary>
    public const string Condition = "unit";

    public static string Of(bool isFullScale) => isFullScale ? Dbfs : Dbm;

    public static string Of(IReadOnlyDictionary<string, string> conditions) =>
        Of(conditions.GetValueOrDefault(Condition) == Dbfs);

    /// <summary>The conditions that record this unit.</summary>
    public static Dictionary<string, string> ConditionsFor(string unit) =>
        unit == Dbfs ? new() { [Condition] = Dbfs } : [];

    /// <summary>The name of a column of such powers.</summary>
    public static string ColumnOf(string unit) => "power_" + unit.ToLowerInvariant();
}
