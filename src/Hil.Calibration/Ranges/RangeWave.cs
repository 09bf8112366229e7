using System.Numerics;

namespace Hil.Calibration.Ranges;

/// <summary>The source's wave on a surface.</summary>
/// <param name="AtRadiators">With the element pattern.</param>
/// <param name="AtCentre">Without it: the wave that leaks past the elements.</param>
internal sealed record RangeWave(Complex[] AtRadiators, Complex AtCentre);
