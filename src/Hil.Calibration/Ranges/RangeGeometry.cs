using System.Numerics;
using Hil.Core.Kernels;
using Hil.Core.Scenarios;
using Hil.Core.Surfaces;

namespace Hil.Calibration.Ranges;

/// <summary>The range on which a surface was measured, and the wave that it sends to each radiator.</summary>
/// <param name="ReferenceDistance">The stated distance, in metres, at which the wave has unit amplitude.</param>
/// <param name="Terms">Those that are left out are zero.</param>
internal sealed record RangeGeometry(
    TableMount Mount,
    double? ReferenceDistance,
    IReadOnlyDictionary<RangeTerm, double> Terms
)
{
    // A radiator that is nearly edge-on to the source still receives something.
    private const double LeastCosine = 1e-6;

    /// <summary>
    /// A source at infinity and a true table. After a near range, phases refer to the surface's centre. After a far one
    /// they go on referring to the pivot, as its readings did.
    /// </summary>
    public RangeGeometry FarField()
    {
        var wasNear = ReferenceDistance is not null || Terms.ContainsKey(RangeTerm.Curvature);
        bool Stays(RangeTerm term) =>
            term == RangeTerm.SizeError
            || (!wasNear && term is (RangeTerm.OffsetX or RangeTerm.OffsetY or RangeTerm.OffsetZ));
        return new(Mount, null, Terms.Where(term => Stays(term.Key)).ToDictionary());
    }

    /// <summary>
    /// exp(j k u . offset): the phase of a far source's wave at the surface's centre, against that at the pivot.
    /// </summary>
    public Complex PivotPhasor(double wavenumber, Direction direction) =>
        ComplexMath.Phasor(
            wavenumber * Vector3D.FromAngles(direction.Theta.Radians, direction.Phi.Radians).Dot(Offset())
        );

    /// <summary>The value of a term, in its own unit.</summary>
    public double Of(RangeTerm term) => Terms.GetValueOrDefault(term);

    public RangeGeometry With(RangeTerm term, double value) =>
        this with
        {
            Terms = new Dictionary<RangeTerm, double>(Terms) { [term] = value },
        };

    /// <summary>
    /// The source's wave on a surface. With the source at distance R along the unit vector u from the pivot, a radiator
    /// at p is r = |R u - p| away and receives cos(theta)^q exp(-j k (r - R)) R / r. Written in 1 / R, that holds for a
    /// plane wave too.
    /// </summary>
    /// <param name="distance">The source's stated distance, in metres. Null for a far source.</param>
    /// <param name="exponent">q of the element pattern.</param>
    public RangeWave Illuminate(Surface surface, Direction direction, double? distance, double exponent)
    {
        var (first, second) = Mount.AxesOf(direction);
        var trueFirst = Of(RangeTerm.FirstZero) + ((1 + Of(RangeTerm.FirstScale)) * first);
        var trueSecond = Of(RangeTerm.SecondZero) + ((1 + Of(RangeTerm.SecondScale)) * second);
        var toward = Mount.DirectionAt(trueFirst, trueSecond);
        var unit = Vector3D.FromAngles(toward.Theta.Radians, toward.Phi.Radians);
        var cable = (Of(RangeTerm.FirstCable) * first) + (Of(RangeTerm.SecondCable) * second);
        var atPivot = ComplexMath.Phasor(double.DegreesToRadians(cable));
        var curvature = Of(RangeTerm.Curvature);
        if (distance is { } stated)
        {
            var beyondReference = stated - (ReferenceDistance ?? stated);
            curvature = 1 / (stated + Of(RangeTerm.DistanceError));
            atPivot *= Complex.FromPolarCoordinates(
                1 - (beyondReference * curvature),
                -surface.Wavenumber * beyondReference
            );
        }

        var offset = Offset();
        var sourceExponent = Of(RangeTerm.SourceExponent);
        Complex At(Vector3D point, double patternExponent)
        {
            // (r^2 - R^2) / R and r / R. Then r - R is excess / (1 + r / R), which stays exact for a far source.
            var excess = (curvature * point.Dot(point)) - (2 * unit.Dot(point));
            var relativeDistance = Math.Sqrt(1 + (curvature * excess));
            var cosine = Math.Max(LeastCosine, (unit.Z - (curvature * point.Z)) / relativeDistance);
            var phase = -surface.Wavenumber * excess / (1 + relativeDistance);
            var offAxis = Math.Max(LeastCosine, (1 - (curvature * unit.Dot(point))) / relativeDistance);
            var taper = sourceExponent == 0 ? 1 : Math.Pow(offAxis, sourceExponent);
            return atPivot * ComplexMath.Phasor(phase) * (taper * Math.Pow(cosine, patternExponent) / relativeDistance);
        }

        var size = 1 + Of(RangeTerm.SizeError);
        var layout = surface.Layout;
        var waves = new Complex[layout.RadiatorCount];
        for (var r = 0; r < waves.Length; r++)
        {
            waves[r] = At(offset + new Vector3D(size * layout.RadiatorX[r], size * layout.RadiatorY[r], 0), exponent);
        }

        return new RangeWave(waves, At(offset, 0));
    }

    private Vector3D Offset() => new(Of(RangeTerm.OffsetX), Of(RangeTerm.OffsetY), Of(RangeTerm.OffsetZ));
}
