namespace Hil.Drivers.Controllers;

/// <summary>How a list advances.</summary>
/// <param name="ByTimer">
/// Each step ends after the dwell, and only the first has a pulse and an answer. Otherwise each has a pulse, and ends
/// at the receiver's answer, which cannot come sooner than the dwell.
/// </param>
public sealed record ListStepping(bool ByTimer, TimeSpan Dwell);
