namespace Hil.Core.Pilots;

/// <summary>What is left when one frame of a capture is taken from the other.</summary>
/// <param name="Noise">The power in each frame that the other lacks, over the whole sampled band.</param>
/// <param name="Tolerated">Less power than this is no sign of damage.</param>
/// <param name="IsSteady">Whether it is as strong all along the frame, as noise is.</param>
/// <param name="HasBurst">Whether a frame itself is briefly much stronger, where the difference is not steady.</param>
internal readonly record struct FrameDifference(double Noise, double Tolerated, bool IsSteady, bool HasBurst);
