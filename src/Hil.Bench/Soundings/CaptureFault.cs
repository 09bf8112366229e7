namespace Hil.Bench.Soundings;

/// <summary>Why a capture cannot be used.</summary>
/// <param name="Problem">Completes "a capture ...".</param>
/// <param name="Cure">What to do if it keeps happening.</param>
internal sealed record CaptureFault(string Problem, string Cure)
{
    public static CaptureFault Clipped { get; } =
        new("was clipped: I and Q stop at a rail", "Lower the receiver's gain or the transmitters' power.");

    public static CaptureFault Burst { get; } =
        new("was disturbed by a burst", "Look for another transmitter in the band, or a loose connector.");

    public static CaptureFault FramesDisagree { get; } =
        new(
            "has two frames that disagree, as when samples are lost or the gain or the channel changes within it",
            "Check the link's throughput, switch automatic gain off, and in flight raise the sample rate."
        );

    public static CaptureFault Stale { get; } =
        new(
            "was stale: it repeats an earlier one sample for sample",
            "Check that the receiver measures anew for each request."
        );

    public static CaptureFault Inverted { get; } =
        new(
            "has an inverted spectrum: I and Q are exchanged",
            "Change swap_iq in the receiver's table of the bench file: "
                + "receiver = { resource = \"...\", swap_iq = true }."
        );

    /// <summary>The noise may truly have risen, so a capture is accepted if this keeps recurring.</summary>
    public static CaptureFault Noisy { get; } =
        new(
            "was disturbed: it has far more noise, or fewer pilots, than the one before",
            "It stayed so, and the rates include it. Look for another transmitter in the band."
        );
}
