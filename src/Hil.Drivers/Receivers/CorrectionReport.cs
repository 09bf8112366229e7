using Hil.Core.Input;

namespace Hil.Drivers.Receivers;

/// <summary>What a network analyser measures, and with what error correction.</summary>
/// <param name="Measurement">Such as "S21 in a copy of channel 2".</param>
/// <param name="Remark">What else the analyser says of its correction, or cannot say.</param>
internal sealed record CorrectionReport(string Measurement, ErrorCorrection State, string? Remark = null)
{
    public const string RangeUnknown = "it does not tell whether that covers this frequency";

    private const string Preamble = "; error correction is ";

    /// <summary>The user's set-up has a correction, and these readings do not get it.</summary>
    public bool IsDropped { get; init; }

    public bool? IsCorrected => IsCorrectedIn(State);

    /// <summary>What the text of a report says, as a run keeps it; null if it is none, or does not know.</summary>
    public static bool? IsCorrectedIn(string text) =>
        Enum.GetValues<ErrorCorrection>()
            .Where(state => text.Contains(Preamble + EnumWords.Of(state), StringComparison.Ordinal))
            .Select(IsCorrectedIn)
            .LastOrDefault();

    public override string ToString()
    {
        var remark = Remark is null ? "" : $" ({Remark})";
        var cause = IsDropped ? ": the analyser dropped it for this frequency or parameter" : "";
        return $"{Measurement}{Preamble}{EnumWords.Of(State)}{remark}{cause}.";
    }

    private static bool? IsCorrectedIn(ErrorCorrection state) =>
        state == ErrorCorrection.Unknown ? null : state != ErrorCorrection.Off;
}
