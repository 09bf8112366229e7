namespace Hil.Drivers.Diagnosis.Transcripts;

/// <summary>One line of a transcript.</summary>
/// <param name="Bytes">One character for each byte.</param>
internal sealed record LinkEvent(LinkEventKind Kind, TimeSpan Time, string Bytes = "")
{
    public bool IsSent => Kind is LinkEventKind.Sent or LinkEventKind.SentOnTimer;
}
