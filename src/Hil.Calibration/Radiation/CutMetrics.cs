using Hil.Calibration.Measurements;
using Hil.Core.Input;

namespace Hil.Calibration.Radiation;

/// <summary>The figures of one cut through a radiation pattern.</summary>
public sealed record CutMetrics
{
    // With three samples to a beamwidth, a uniform array's figures are right to 2% and 0.2 dB.
    private const double SamplesPerBeamwidth = 3;
    private const int FewestSamples = 5;

    private CutMetrics() { }

    /// <summary>The angle of the peak, interpolated between samples.</summary>
    public double PeakDeg { get; private init; }

    /// <summary>The peak's power in dB, in the unit of the powers.</summary>
    public double PeakDb { get; private init; }

    /// <summary>The width at half power. Null when the cut does not show both sides.</summary>
    public double? BeamwidthDeg { get; private init; }

    /// <summary>
    /// The highest other lobe relative to the peak, so negative. A lobe that the cut's end interrupts counts with the
    /// part that shows. Null when there is none.
    /// </summary>
    public double? SidelobeDb { get; private init; }

    /// <summary>The angle of the highest sidelobe.</summary>
    public double? SidelobeDeg { get; private init; }

    /// <summary>
    /// How far the deepest minimum lies below the peak, so positive. It is that of a sample: the true null may be
    /// deeper. Null when the cut has no minimum between two lobes.
    /// </summary>
    public double? NullDepthDb { get; private init; }

    /// <summary>The angle of the deepest minimum.</summary>
    public double? NullDeg { get; private init; }

    /// <summary>Whether some step exceeds a third of the beamwidth, so that the figures cannot be trusted.</summary>
    public bool IsCoarse { get; private init; }

    /// <summary>Finds the figures. The powers at a repeated angle are averaged.</summary>
    /// <param name="anglesDeg">Signed, in any order and at any spacing.</param>
    /// <param name="powers">Linear, one for each angle.</param>
    /// <exception cref="InputException">The lists are empty or differ in length, or a value is impossible.</exception>
    public static CutMetrics Of(IReadOnlyList<double> anglesDeg, IReadOnlyList<double> powers)
    {
        Lobes.RequireSamples(anglesDeg.Count, anglesDeg, powers);
        var cut = PatternCut.Of(anglesDeg, powers);
        var peak = cut.InterpolatedPeak(cut.Strongest);
        var peakDb = Decibels.OfPower(peak.Power);
        var left = cut.Crossing(peak.Power / 2, -1);
        var right = cut.Crossing(peak.Power / 2, 1);

        // Where only one side shows, the beam is taken as symmetric.
        var width = (right - left) ?? (2 * (right - peak.Angle)) ?? (2 * (peak.Angle - left));
        var sidelobe = cut.HighestSidelobe();
        var minimum = cut.DeepestMinimum();
        return new CutMetrics
        {
            PeakDeg = peak.Angle,
            PeakDb = peakDb,
            BeamwidthDeg = right - left,
            SidelobeDb = sidelobe is null ? null : Math.Min(0, Decibels.OfPower(sidelobe.Power) - peakDb),
            SidelobeDeg = sidelobe?.Angle,
            NullDepthDb = minimum is null ? null : peakDb - Decibels.OfPower(minimum.Power),
            NullDeg = minimum?.Angle,
            IsCoarse = cut.Count < FewestSamples || cut.LargestStep * SamplesPerBeamwidth > width,
        };
    }
}
