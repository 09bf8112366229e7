using Hil.Drivers.Receivers;

namespace Hil.Drivers.Radios;

/// <summary>A receiver that can hand over the samples behind its readings.</summary>
internal interface IRawSampleReceiver : IReceiver
{
    /// <summary>Those since this was last called, oldest first. None unless the user asked to keep them.</summary>
    IReadOnlyList<RawCapture> TakeCaptures();
}
