using System.Numerics;
using MathNet.Numerics.Statistics;

namespace Hil.Calibration.Plans;

/// <summary>
/// A straight line through the logarithms of one block's reference readings: gain in the real part, phase in the
/// imaginary.
/// </summary>
internal sealed class ReferenceTrend
{
    // A line needs two points, and its scatter a third.
    private const int FewestPoints = 3;

    // A reference is a glitch when the scatter is this many times the noise, and falls to this share without it. Both
    // were chosen by judgement.
    private const double GlitchScatter = 8;
    private const double ScatterLeftShare = 0.7;

    private readonly (double Position, Complex Log)[] _points;
    private readonly double _spread;

    private ReferenceTrend((double Position, Complex Log)[] points)
    {
        _points = points;
        Centre = points.Average(point => point.Position);
        _spread = points.Sum(point => (point.Position - Centre) * (point.Position - Centre));
        foreach (var (position, log) in points)
        {
            Level += log / points.Length;
            Slope += log * (position - Centre) / _spread;
        }
    }

    /// <summary>The mean position of the references in their block.</summary>
    public double Centre { get; }

    /// <summary>The logarithm of the reference at the centre.</summary>
    public Complex Level { get; }

    /// <summary>The change of that logarithm from one reading to the next.</summary>
    public Complex Slope { get; }

    public double Power => Math.Exp(2 * Level.Real);

    /// <summary>The noise power that the scatter about the line implies, in the readings' units.</summary>
    public double Scatter =>
        Power
        * _points.Sum(point => Math.Pow((point.Log - Level - (Slope * (point.Position - Centre))).Magnitude, 2))
        / (_points.Length - 2);

    /// <summary>The least-squares line of a block. Null when fewer than three references gave a reading.</summary>
    public static ReferenceTrend? Through(PlanBlock block, IReadOnlyList<Complex> readings)
    {
        var positions = block
            .References.Where(position => readings[position].Magnitude is > 0 and < double.PositiveInfinity)
            .ToArray();
        if (positions.Length < FewestPoints)
        {
            return null;
        }

        // Phases are unwrapped about the typical ramp, so that one wild reading cannot add a turn to those after it.
        var ramp = positions
            .Zip(positions[1..], (before, after) => (readings[after] / readings[before]).Phase / (after - before))
            .Median();
        var level = positions
            .Select(position => Complex.FromPolarCoordinates(1, readings[position].Phase - (ramp * position)))
            .Aggregate(Complex.Add)
            .Phase;
        return new ReferenceTrend(Array.ConvertAll(positions, position =>
            {
                var expected = new Complex(0, level + (ramp * position));
                return ((double)position, expected + Complex.Log(readings[position] / Complex.Exp(expected)));
            }));
    }

    public double LevelVariance(double noise) => noise / Power / _points.Length;

    public double SlopeVariance(double noise) => noise / Power / _spread;

    /// <summary>
    /// The line without its worst reference, when that one alone explains a scatter far above the noise.
    /// </summary>
    public ReferenceTrend WithoutGlitch(double noise)
    {
        if (_points.Length <= FewestPoints || Scatter < GlitchScatter * noise)
        {
            return this;
        }

        var best = _points
            .Select(omitted => new ReferenceTrend([.. _points.Where(point => point != omitted)]))
            .MinBy(trend => trend.Scatter / trend.Power)!;
        return best.Scatter / best.Power < ScatterLeftShare * Scatter / Power ? best.WithoutGlitch(noise) : this;
    }
}
