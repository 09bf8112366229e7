using Hil.Core.Channels;
using Hil.Core.Kernels;

namespace Hil.Drivers.Receivers;

/// <summary>What a receiver can measure.</summary>
/// <param name="HasSource">
/// It drives the illuminating antenna itself, and its readings are ratios to that drive.
/// </param>
/// <param name="CanFollowList">With the trigger cable, it keeps pace with a controller's stored list.</param>
public sealed record ReceiverCapabilities(Coherence Coherence, bool HasSource, bool CanFollowList)
{
    /// <summary>
    /// Its scale is unknown, so its readings and samples are fractions of full scale and not root watts.
    /// </summary>
    public bool ReadsFullScale { get; init; }

    /// <summary>Of 20 log10 of a stored reading.</summary>
    internal string LevelUnit => HasSource ? "dB" : PowerUnit.Of(ReadsFullScale);
}
