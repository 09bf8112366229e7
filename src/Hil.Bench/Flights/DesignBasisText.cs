using Hil.Association.Learning;
using Hil.Core.Input;
using static System.FormattableString;

namespace Hil.Bench.Flights;

/// <summary>What patterns were designed on, as sentences and tables say it.</summary>
internal static class DesignBasisText
{
    /// <summary>Completes "works on ...".</summary>
    public static string Of(DesignBasis basis) =>
        basis switch
        {
            DesignBasis.Field => "the measured field",
            DesignBasis.Statistics => "the echoes' statistics",
            _ => "the flight plan",
        };

    /// <summary>
    /// For a whole interval: "field", or with the APs of each, "field 14, plan 2". Empty where it is not known.
    /// </summary>
    public static string Of(IntervalResult interval)
    {
        var counts = interval
            .Findings.CountBy(finding => finding.Basis)
            .OrderByDescending(count => count.Value)
            .ToArray();
        var words = counts.Select(count =>
            EnumWords.Of(count.Key) + (counts.Length > 1 ? Invariant($" {count.Value}") : "")
        );
        return string.Join(", ", words) + (interval.FellBack ? " (fell back)" : "");
    }
}
