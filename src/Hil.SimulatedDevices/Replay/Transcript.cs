using Hil.SimulatedDevices.Serving;

namespace Hil.SimulatedDevices.Replay;

/// <summary>A file that <c>hil doctor --transcript</c> wrote.</summary>
/// <param name="Files">The text of the bench file, then of its profiles.</param>
/// <param name="Findings">Each with its device, check, result and detail.</param>
internal sealed record Transcript(List<string> Files, List<RecordedDevice> Devices, List<string> Findings);

/// <summary>One device's links, in the order in which they were made.</summary>
internal sealed record RecordedDevice(string Name, List<RecordedLink> Links);

/// <summary>One connection, from its opening to its end.</summary>
/// <param name="Place">The file and line at which it begins.</param>
internal sealed record RecordedLink(string Place, ServerTransport Transport, List<RecordedStep> Steps);

/// <summary>One thing that happened on a link.</summary>
/// <param name="Place">Its file and line.</param>
internal sealed record RecordedStep(string Place, StepKind Kind, TimeSpan Time, List<byte> Bytes);

/// <summary>The marks of a transcript that a replay acts on.</summary>
internal enum StepKind
{
    Request,
    Reply,
    Lost,
    Refused,
    Unanswered,
}
