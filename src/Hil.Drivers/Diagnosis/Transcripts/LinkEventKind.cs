namespace Hil.Drivers.Diagnosis.Transcripts;

/// <summary>What can happen on a link.</summary>
internal enum LinkEventKind
{
    Sent,

    /// <summary>A repeated handshake or a keep-alive, whose place among the others is chance.</summary>
    SentOnTimer,

    Received,

    /// <summary>The beginning of a reply whose end never came, on a transport that marks ends.</summary>
    Fragment,

    /// <summary>The link broke.</summary>
    Lost,

    /// <summary>The link could not be made.</summary>
    Refused,

    /// <summary>The attempt to make it ran out of time.</summary>
    Unanswered,
}
