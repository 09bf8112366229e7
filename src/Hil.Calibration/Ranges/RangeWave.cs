using System.Numerics;

namespace Hil.Calibration.Ranges;

/// <summary>The source's wave on a surface.</summary>
/// <param name="AtRadiators">The wave at each radiator, with the element pattern.</param>
/// <param name="AtCentre">The wave at the centre without that pattern, which is what leaks past the elements.</param>
internal sealed record RangeWave(Complex[] AtRadiators, Complex AtCentre);
