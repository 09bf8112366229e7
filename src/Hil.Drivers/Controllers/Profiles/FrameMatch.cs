using Hil.Core.Surfaces;

namespace Hil.Drivers.Controllers.Profiles;

/// <summary>The result of comparing the start of the received bytes with a <see cref="FrameTemplate"/>.</summary>
/// <param name="Length">The bytes of a complete frame.</param>
/// <param name="Pattern">The pattern in a complete frame that has levels.</param>
internal readonly record struct FrameMatch(MatchResult Result, int Length, Pattern? Pattern);
