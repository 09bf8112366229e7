using Hil.Core.Channels;

namespace Hil.Drivers.Receivers;

/// <summary>What a receiver can measure.</summary>
/// <param name="HasSource">It drives the illuminating antenna itself, and its readings are ratios to that drive.</param>
/// <param name="CanFollowList">With the trigger cable, it keeps pace with a controller's stored list.</param>
public sealed record ReceiverCapabilities(Coherence Coherence, bool HasSource, bool CanFollowList);
