using Hil.Calibration.Estimation;
using Hil.Calibration.Results;
using Hil.Calibration.Validation;
using Hil.Core.Surfaces;
using static System.FormattableString;

namespace Hil.Calibration.Ranges;

/// <summary>The fitted range in millimetres and degrees, and what in it deserves a warning.</summary>
internal static class RangeFindings
{
    // A table that is off by less is as good as most, and its errors are only listed.
    private const double LeastZeroDegrees = 0.5;
    private const double LeastScale = 0.005;
    private const double LeastCable = 0.02;
    private const double LeastDistanceShare = 0.15;
    private const double LeastDeviations = 3;

    public static RangeQuantity[] Quantities(Estimate estimate, ResidualMisfit? misfit)
    {
        // Noise averages away over the readings, and misfit at best over the directions.
        var inflation = 1 + ((misfit?.SeenShare ?? 0) * estimate.Data.Count / estimate.Data.Directions.Length);
        var geometry = estimate.Model.Geometry();
        return
        [
            .. estimate.Form.Range.Select(
                (term, i) => Quantity(geometry, term, Math.Sqrt(inflation * estimate.RangeCovariance[i, i]))
            ),
        ];
    }

    public static IEnumerable<string> Warnings(Estimate estimate)
    {
        var geometry = estimate.Model.Geometry();
        bool IsClear(RangeTerm term, int i) =>
            Math.Abs(geometry.Of(term)) > LeastDeviations * Math.Sqrt(estimate.RangeCovariance[i, i]);
        return estimate.Form.Range.Where(IsClear).Select(term => Warning(geometry, term)).OfType<string>();
    }

    private static string AxisOf(RangeGeometry geometry, RangeTerm term) =>
        term is RangeTerm.FirstZero or RangeTerm.FirstScale or RangeTerm.FirstCable
            ? geometry.Mount.AxisNames().First
            : geometry.Mount.AxisNames().Second;

    private static RangeQuantity Quantity(RangeGeometry geometry, RangeTerm term, double deviation)
    {
        var value = geometry.Of(term);
        var axis = AxisOf(geometry, term);
        return term switch
        {
            RangeTerm.DistanceError => new(
                "distance",
                1e3 * (geometry.ReferenceDistance!.Value + value),
                1e3 * deviation,
                "mm"
            ),
            RangeTerm.Curvature => new("distance", 1e3 / value, 1e3 * deviation / (value * value), "mm"),
            RangeTerm.SourceExponent => new("source_exponent", value, deviation, ""),
            RangeTerm.OffsetX => new("offset_x", 1e3 * value, 1e3 * deviation, "mm"),
            RangeTerm.OffsetY => new("offset_y", 1e3 * value, 1e3 * deviation, "mm"),
            RangeTerm.OffsetZ => new("offset_z", 1e3 * value, 1e3 * deviation, "mm"),
            RangeTerm.FirstZero or RangeTerm.SecondZero => new($"{axis}_zero", value, deviation, "deg"),
            RangeTerm.FirstScale or RangeTerm.SecondScale => new($"{axis}_scale", 1 + value, deviation, "deg/deg"),
            RangeTerm.FirstCable or RangeTerm.SecondCable => new($"{axis}_cable_phase", value, deviation, "deg/deg"),
            _ => new("size_error", 100 * value, 100 * deviation, "%"),
        };
    }

    private static string? Warning(RangeGeometry geometry, RangeTerm term)
    {
        const string TrueAngles = "Predictions are for true angles";
        var value = geometry.Of(term);
        var size = Math.Abs(value);
        var axis = AxisOf(geometry, term);
        return term switch
        {
            RangeTerm.DistanceError when size > LeastDistanceShare * geometry.ReferenceDistance => Invariant(
                $"The source's distance is {geometry.ReferenceDistance + value:0.000} m, not "
            ) + Invariant($"the {geometry.ReferenceDistance:0.000} m stated. The fitted distance was used."),
            RangeTerm.Curvature => Invariant(
                $"The source is not far: its wave is that from a distance of {1 / value:0.00} "
            ) + "m. Predictions are for the far field; state distance_m to make them surer.",
            RangeTerm.FirstZero or RangeTerm.SecondZero when size > LeastZeroDegrees => Invariant(
                $"The turntable's {axis} axis is off its zero: the angle is "
            ) + Invariant($"{value:0.00} degrees when it reads 0. {TrueAngles}; set the zero again."),
            RangeTerm.FirstScale or RangeTerm.SecondScale when size > LeastScale => Invariant(
                $"The turntable's {axis} axis has the wrong scale: it turns "
            ) + Invariant($"{1 + value:0.000} degrees for one. {TrueAngles}; check its steps per degree."),
            RangeTerm.FirstCable or RangeTerm.SecondCable when size > LeastCable => Invariant(
                $"The phase follows the turntable's {axis} axis by {value:0.000} "
            ) + "degrees a degree, as when a cable bends. It was taken out.",
            RangeTerm.SizeError when size > LeastScale => Invariant(
                $"The surface is {size * 100:0.0}% {(value > 0 ? "larger" : "smaller")} in wavelengths "
            ) + "than described. Predictions allow for it; check the pitch and the frequency.",
            _ => null,
        };
    }
}
