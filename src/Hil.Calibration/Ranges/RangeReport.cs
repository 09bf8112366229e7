using Hil.Calibration.Estimation;
using Hil.Calibration.Results;
using Hil.Calibration.Validation;
using Hil.Core.Surfaces;
using static System.FormattableString;

namespace Hil.Calibration.Ranges;

/// <summary>The fitted range in millimetres and degrees, and what in it deserves a warning.</summary>
internal static class RangeReport
{
    // A table that is off by less is as good as most, and its errors are only listed. These limits were chosen by
    // judgement.
    private const double LeastZeroDegrees = 0.5;
    private const double LeastScale = 0.005;
    private const double LeastCable = 0.02;
    private const double LeastDistanceShare = 0.15;
    private const double LeastDeviations = 3;

    public static RangeQuantity[] Quantities(FittedModel fitted, ResidualMisfit? misfit)
    {
        // Noise averages away over the readings, and misfit at best over the directions.
        var inflation = 1 + ((misfit?.DetectedShare ?? 0) * fitted.Data.Count / fitted.Data.Directions.Length);
        var geometry = fitted.Model.Geometry();
        double Deviation(int i) => Math.Sqrt(inflation * fitted.RangeCovariance[i, i]);
        return [.. fitted.Form.Range.Select((term, i) => Quantity(geometry, term, Deviation(i)))];
    }

    public static IEnumerable<string> Warnings(FittedModel fitted)
    {
        var geometry = fitted.Model.Geometry();
        bool IsClear(RangeTerm term, int i) =>
            Math.Abs(geometry.Of(term)) > LeastDeviations * Math.Sqrt(fitted.RangeCovariance[i, i]);
        return fitted.Form.Range.Where(IsClear).Select(term => Warning(geometry, term)).OfType<string>();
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
        var stated = geometry.ReferenceDistance;
        switch (term)
        {
            case RangeTerm.DistanceError when size > LeastDistanceShare * stated:
                return Invariant(
                        $"The source's distance is {stated + value:0.000} m, not the {stated:0.000} m stated. "
                    ) + "The fitted distance was used.";
            case RangeTerm.Curvature:
                return Invariant($"The source is not far: its wave is that from a distance of {1 / value:0.00} m. ")
                    + "Predictions are for the far field; state distance_m to make them surer.";
            case RangeTerm.FirstZero or RangeTerm.SecondZero when size > LeastZeroDegrees:
                return $"The turntable's {axis} axis is off its zero: "
                    + Invariant($"the angle is {value:0.00} degrees when it reads 0. ")
                    + $"{TrueAngles}; set the zero again.";
            case RangeTerm.FirstScale or RangeTerm.SecondScale when size > LeastScale:
                return $"The turntable's {axis} axis has the wrong scale: "
                    + Invariant($"it turns {1 + value:0.000} degrees for one. ")
                    + $"{TrueAngles}; check its steps per degree.";
            case RangeTerm.FirstCable or RangeTerm.SecondCable when size > LeastCable:
                return Invariant($"The phase follows the turntable's {axis} axis by {value:0.000} degrees a degree, ")
                    + "as when a cable bends. It was taken out.";
            case RangeTerm.SizeError when size > LeastScale:
                var comparison = value > 0 ? "larger" : "smaller";
                return Invariant($"The surface is {size * 100:0.0}% {comparison} in wavelengths than described. ")
                    + "Predictions allow for it; check the pitch and the frequency.";
            default:
                return null;
        }
    }
}
