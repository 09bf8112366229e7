namespace Hil.Calibration.Radiation;

/// <summary>
/// One cut through a radiation pattern: its powers along one angle, sorted and without repeats. It finds the peak, the
/// half-power points, the highest sidelobe and the deepest minimum.
/// </summary>
internal sealed class PatternCut
{
    // A parabola through samples more unevenly spaced than this magnifies their noise.
    private const double MostStepRatio = 4;

    private readonly double[] _angles;
    private readonly double[] _powers;

    private PatternCut(IEnumerable<Point> points)
    {
        var groups = Lobes.GroupByAngle(points, point => point.Angle);
        _angles = [.. groups.Select(group => group[0].Angle)];
        _powers = [.. groups.Select(group => group.Average(point => point.Power))];
        Strongest = Array.IndexOf(_powers, _powers.Max());
        LargestStep = _angles.Zip(_angles.Skip(1), (first, next) => next - first).DefaultIfEmpty().Max();
    }

    public int Count => _angles.Length;

    /// <summary>The index of the strongest sample.</summary>
    public int Strongest { get; }

    public double LargestStep { get; }

    /// <summary>
    /// The cut of some samples, with angles in degrees. A whole circle is opened opposite its peak, so that its ends do
    /// not split the beam.
    /// </summary>
    public static PatternCut Of(IReadOnlyList<double> angles, IReadOnlyList<double> powers)
    {
        Point[] points = [.. angles.Zip(powers, (angle, power) => new Point(angle, power))];
        var cut = new PatternCut(points);
        if (cut._angles[^1] - cut._angles[0] + cut.LargestStep < 360 - Lobes.SameAngle)
        {
            return cut;
        }

        var peak = cut._angles[cut.Strongest];
        return new PatternCut(
            points.Select(point => point with { Angle = peak + Math.IEEERemainder(point.Angle - peak, 360) })
        );
    }

    /// <summary>The top of the parabola through the amplitudes of a local maximum and its two neighbours.</summary>
    public Point InterpolatedPeak(int sample)
    {
        var itself = new Point(_angles[sample], _powers[sample]);
        if (sample == 0 || sample == Count - 1)
        {
            return itself;
        }

        var before = _angles[sample] - _angles[sample - 1];
        var after = _angles[sample + 1] - _angles[sample];
        var rise = (Amplitude(sample) - Amplitude(sample - 1)) / before;
        var fall = (Amplitude(sample) - Amplitude(sample + 1)) / after;
        var isUneven = Math.Max(before, after) > MostStepRatio * Math.Min(before, after);
        if (isUneven || rise < 0 || fall < 0 || rise + fall == 0)
        {
            return itself;
        }

        // The amplitude at an offset x is a + slope x - curvature x^2.
        var curvature = (rise + fall) / (before + after);
        var slope = rise - (curvature * before);
        var offset = slope / (2 * curvature);
        return new Point(itself.Angle + offset, Math.Pow(Amplitude(sample) + (slope * offset / 2), 2));
    }

    /// <summary>Where the pattern first falls to a power, going from the peak by steps of 1 or -1.</summary>
    public double? Crossing(double power, int step)
    {
        for (var outer = Strongest + step; outer >= 0 && outer < Count; outer += step)
        {
            if (_powers[outer] < power)
            {
                // A beam's amplitude is nearly straight around half power.
                var inner = outer - step;
                var share = (Amplitude(inner) - Math.Sqrt(power)) / (Amplitude(inner) - Amplitude(outer));
                return double.Lerp(_angles[inner], _angles[outer], share);
            }
        }

        return null;
    }

    public Point? HighestSidelobe()
    {
        IEnumerable<int> Neighbours(int sample) => new[] { sample - 1, sample + 1 }.Where(i => i >= 0 && i < Count);
        return Lobes.HighestSidelobe(_powers, Strongest, Neighbours) is { } highest ? InterpolatedPeak(highest) : null;
    }

    /// <summary>The weakest sample below half power that has a lobe on each side.</summary>
    public Point? DeepestMinimum()
    {
        Point? deepest = null;
        foreach (var inward in new[] { 1, -1 })
        {
            var highestOutside = 0.0;
            for (var i = inward > 0 ? 0 : Count - 1; i != Strongest; i += inward)
            {
                var isBetweenLobes = Lobes.LeastRise * _powers[i] < highestOutside;
                if (isBetweenLobes && _powers[i] < (deepest?.Power ?? (_powers[Strongest] / 2)))
                {
                    deepest = new Point(_angles[i], _powers[i]);
                }

                highestOutside = Math.Max(highestOutside, _powers[i]);
            }
        }

        return deepest;
    }

    private double Amplitude(int sample) => Math.Sqrt(_powers[sample]);

    internal sealed record Point(double Angle, double Power);
}
