using System.Numerics;

namespace Hil.Drivers.Sweeps;

/// <summary>A reading that began this long after the latch.</summary>
public readonly record struct StepSample(TimeSpan Delay, Complex Reading);
