namespace Hil.Association.Studies;

/// <summary>The quantity on one axis of a study's figure.</summary>
/// <param name="Key">Its name in CSV and JSON.</param>
internal sealed record StudyAxis(string Key, string Label, bool Logarithmic = false)
{
    public static StudyAxis MinRate { get; } = new("min_rate", "Minimum rate (bit/s/Hz)");

    public static StudyAxis MeanRate { get; } = new("mean_rate", "Mean rate (bit/s/Hz)");
}
