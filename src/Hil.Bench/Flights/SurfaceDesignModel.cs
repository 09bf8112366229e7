using Hil.Calibration.Results;
using Hil.Core.Responses;
using Hil.Core.Surfaces;

namespace Hil.Bench.Flights;

/// <summary>The model of a surface that patterns are designed on.</summary>
/// <param name="Response">
/// Its highest level is the highest that the bias limit allows, so no design can exceed it.
/// </param>
/// <param name="Uncertainty">
/// The relative error of its coefficients; null for the nominal model, whose error nobody has measured.
/// </param>
internal sealed record SurfaceDesignModel(SurfaceResponse Response, double? Uncertainty)
{
    private const int MostKnots = 257;

    public bool IsCalibrated => Uncertainty is not null;

    public static SurfaceDesignModel Of(Surface surface, int highestLevel, SurfaceCalibration? calibration)
    {
        if (calibration?.For(surface, null) is not { } fit)
        {
            return new SurfaceDesignModel(LimitedTo(highestLevel, SurfaceResponse.Nominal(surface)), null);
        }

        // With coupling between pairs of elements, the feeder coefficients alone are poorly determined. A design then
        // needs the relative error of the whole model, which is the root of its NMSE.
        var hasPairCoupling = fit.Response.Coupling?.Pairs is not null;
        var uncertainty = hasPairCoupling
            ? Math.Pow(10, fit.Summary.PredictionNmseDb / 20)
            : fit.Summary.RelativeUncertainty;
        var usableLevel = Math.Min(highestLevel, fit.Summary.HighestLevel);
        return new SurfaceDesignModel(LimitedTo(usableLevel, fit.WholeResponse.WithNominalNorm()), uncertainty);
    }

    /// <summary>
    /// The response of a surface whose levels end at this one. Each level curve is sampled again over the drives that
    /// remain.
    /// </summary>
    private static SurfaceResponse LimitedTo(int highestLevel, SurfaceResponse response)
    {
        var highestDrive = highestLevel / (response.Surface.WireLevels - 1.0);
        if (highestDrive >= 1)
        {
            return response;
        }

        var knots = Math.Min(highestLevel + 1, MostKnots);
        LevelCurve Shorten(LevelCurve curve) =>
            new(Enumerable.Range(0, knots).Select(knot => curve.At(highestDrive * knot / (knots - 1))));
        var shortened = response.Curves.Distinct().ToDictionary(curve => curve, Shorten);
        return response with
        {
            Surface = response.Surface.WithLevels(highestLevel + 1),
            Curves = [.. response.Curves.Select(curve => shortened[curve])],
            SupplyFactor = response.SupplyFactor is { } supply ? drive => supply(drive * highestDrive) : null,
        };
    }
}
