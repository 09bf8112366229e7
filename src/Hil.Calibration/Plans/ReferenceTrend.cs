using System.Numerics;
using MathNet.Numerics.Statistics;

namespace Hil.Calibration.Plans;

/// <summary>
/// A straight line through the logarithms of one block's reference readings: gain in the real part, phase in the
/// imaginary.
/// </summary>
internal sealed class ReferenceTrend
{
    private readonly (double Place, Complex Log)[] _points;
    private readonly double _spread;

    private ReferenceTrend((double Place, Complex Log)[] points)
    {
        _points = points;
        Centre = points.Average(p => p.Place);
        _spread = points.Sum(p => (p.Place - Centre) * (p.Place - Centre));
        foreach (var (place, log) in points)
        {
            Level += log / points.Length;
            Slope += log * (place - Centre) / _spread;
        }
    }

    public double Centre { get; }

    public Complex Level { get; }

    public Complex Slope { get; }

    public double Power => Math.Exp(2 * Level.Real);

    /// <summary>The noise power that the scatter about the line implies, in the readings' units.</summary>
    public double Scatter =>
        Power
        * _points.Sum(p => Math.Pow((p.Log - Level - (Slope * (p.Place - Centre))).Magnitude, 2))
        / (_points.Length - 2);

    /// <summary>Null when fewer than three references gave a reading.</summary>
    public static ReferenceTrend? Through(PlanBlock block, IReadOnlyList<Complex> readings)
    {
        var places = block
            .References.Where(place => readings[place].Magnitude is > 0 and < double.PositiveInfinity)
            .ToArray();
        if (places.Length < 3)
        {
            return null;
        }

        // Phases are unwrapped about the typical ramp, so that one wild reading cannot add a turn to those after it.
        var ramp = places.Zip(places[1..], (a, b) => (readings[b] / readings[a]).Phase / (b - a)).Median();
        var level = places
            .Select(place => Complex.FromPolarCoordinates(1, readings[place].Phase - (ramp * place)))
            .Aggregate(Complex.Add)
            .Phase;
        return new ReferenceTrend(Array.ConvertAll(places, place =>
            {
                var expected = new Complex(0, level + (ramp * place));
                return ((double)place, expected + Complex.Log(readings[place] / Complex.Exp(expected)));
            }));
    }

    public double LevelVariance(double noise) => noise / Power / _points.Length;

    public double SlopeVariance(double noise) => noise / Power / _spread;

    /// <summary>
    /// The line without its worst reference, when that one alone explains a scatter far above the noise.
    /// </summary>
    public ReferenceTrend WithoutGlitch(double noise)
    {
        if (_points.Length <= 3 || Scatter < 8 * noise)
        {
            return this;
        }

        var best = _points
            .Select(left => new ReferenceTrend([.. _points.Where(p => p != left)]))
            .MinBy(trend => trend.Scatter / trend.Power)!;
        return best.Scatter / best.Power < 0.7 * Scatter / Power ? best.WithoutGlitch(noise) : this;
    }
}
