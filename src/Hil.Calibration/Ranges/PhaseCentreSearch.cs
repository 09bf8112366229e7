using System.Numerics;
using Hil.Calibration.Models;
using Hil.Core.Kernels;
using Hil.Core.LinearAlgebra;
using Hil.Core.Surfaces;
using MathNet.Numerics.Statistics;

namespace Hil.Calibration.Ranges;

/// <summary>
/// Explains each direction's phase by the surface's offset from the pivot, which adds k u . offset for a source along
/// u, and by a cable whose phase follows the table's angles. Those phases wrap, so small steps cannot find them and a
/// grid is searched.
/// </summary>
internal sealed class PhaseCentreSearch
{
    // All constants here were chosen by judgement.
    private const int MostDirections = 64;

    // The largest offset searched, in metres but kept within these wavelengths, and the largest cable phase, in degrees
    // for a degree of the table.
    private const double OffsetReach = 0.06;
    private const double LeastWavelengths = 3;
    private const double MostWavelengths = 7;
    private const double CableReach = 4;

    // The rms phase, in radians, by which neighbouring points of the grid differ.
    private const double GridStep = 0.5;

    private readonly Complex[] _phasors;
    private readonly SearchAxis[] _offsets;
    private readonly SearchAxis[] _cables;

    /// <param name="phasors">The phase of each direction's readings against a plane wave.</param>
    public PhaseCentreSearch(FitData data, Complex[] phasors)
    {
        var stride = 1 + ((phasors.Length - 1) / MostDirections);
        var used = Enumerable.Range(0, phasors.Length).Where(d => d % stride == 0).ToArray();
        var wavelength = data.Surface.Wavelength.Meters;
        var reach = Math.Clamp(OffsetReach, LeastWavelengths * wavelength, MostWavelengths * wavelength);
        SearchAxis Along(RangeTerm term, double farthest, Func<Direction, double> radiansPerUnit) =>
            new(term, farthest, Array.ConvertAll(used, d => radiansPerUnit(data.Directions[d])));
        var k = data.Surface.Wavenumber;
        _phasors = Array.ConvertAll(used, d => phasors[d]);
        _offsets =
        [
            Along(RangeTerm.OffsetX, reach, d => k * d.U),
            Along(RangeTerm.OffsetY, reach, d => k * d.V),
            Along(RangeTerm.OffsetZ, reach, d => k * Math.Cos(d.Theta.Radians)),
        ];
        _cables =
        [
            Along(RangeTerm.FirstCable, CableReach, d => double.DegreesToRadians(data.Mount.AxesOf(d).First)),
            Along(RangeTerm.SecondCable, CableReach, d => double.DegreesToRadians(data.Mount.AxesOf(d).Second)),
        ];
    }

    /// <summary>The best terms, and the mean phasor that they leave: of size 1 when they explain every phase.</summary>
    public (Dictionary<RangeTerm, double> Terms, Complex Mean) Run()
    {
        // The two kinds are searched in turn, starting with either.
        SearchAxis[][][] orders =
        [
            [_offsets, _cables, _offsets],
            [_cables, _offsets, _cables],
        ];
        return orders.Select(Run).MaxBy(found => found.Mean.Magnitude);
    }

    private (Dictionary<RangeTerm, double> Terms, Complex Mean) Run(SearchAxis[][] order)
    {
        var terms = new Dictionary<RangeTerm, double>();
        Complex[] Without(IEnumerable<SearchAxis> axes) =>
            axes.Aggregate(_phasors, (remaining, axis) =>
                ComplexSpans.Multiply(remaining, axis.Undo(terms.GetValueOrDefault(axis.Term)))
            );
        foreach (var axes in order)
        {
            var best = Best(Without(axes == _offsets ? _cables : _offsets), axes);
            foreach (var (axis, value) in axes.Zip(best.Values))
            {
                terms[axis.Term] = value;
            }
        }

        return (terms, Without(_offsets.Concat(_cables)).Aggregate(Complex.Add) / _phasors.Length);
    }

    // Among points that do equally well, the one nearest to zero wins.
    private static (double Score, double[] Values) Best(Complex[] phasors, ReadOnlySpan<SearchAxis> axes)
    {
        const double CostOfSize = 0.02;
        (double Score, double[] Values) best = (double.NegativeInfinity, []);
        foreach (var (value, undo) in axes[0].Grid)
        {
            var (score, rest) =
                axes.Length == 1
                    ? (ComplexSpans.Dot(phasors, undo).Magnitude / phasors.Length, [])
                    : Best(ComplexSpans.Multiply(phasors, undo), axes[1..]);
            score -= CostOfSize * Math.Abs(value) / axes[0].Reach;
            if (score > best.Score)
            {
                best = (score, [value, .. rest]);
            }
        }

        return best;
    }

    /// <summary>
    /// One term of the grid: it runs from -Reach to Reach, and adds these radians per unit at each direction.
    /// </summary>
    private sealed record SearchAxis(RangeTerm Term, double Reach, double[] RadiansPerUnit)
    {
        public (double Value, Complex[] Undo)[] Grid => field ??= [.. Points().Select(value => (value, Undo(value)))];

        public Complex[] Undo(double value) =>
            Array.ConvertAll(RadiansPerUnit, slope => ComplexMath.Phasor(-slope * value));

        private IEnumerable<double> Points()
        {
            var onEachSide = (int)(Reach * RadiansPerUnit.PopulationStandardDeviation() / GridStep);
            return Enumerable.Range(-onEachSide, (2 * onEachSide) + 1).Select(i => i * Reach / Math.Max(1, onEachSide));
        }
    }
}
