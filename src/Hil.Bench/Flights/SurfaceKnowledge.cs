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
internal sealed record SurfaceKnowledge(SurfaceResponse Response, double? Uncertainty)
{
    public bool IsCalibrated => Uncertainty is not null;

    public static SurfaceKnowledge Of(Surface surface, int highestLevel, SurfaceCalibration? calibration)
    {
        if (calibration?.For(surface, null) is not { } fit)
        {
            return new SurfaceKnowledge(UpTo(highestLevel, SurfaceResponse.Nominal(surface)), null);
        }

        // Under coupling by position the feeder alone is ill determined, and what a design needs is the error of the
        // whole.
        var ofWhole = Math.Pow(10, fit.Summary.PredictionNmseDb / 20);
        return new SurfaceKnowledge(
            UpTo(Math.Min(highestLevel, fit.Summary.HighestLevel), fit.WholeResponse.WithNominalNorm()),
            fit.Response.Coupling?.Pairs is null ? fit.Summary.RelativeUncertainty : ofWhole
        );
    }

    private static SurfaceResponse UpTo(int highestLevel, SurfaceResponse response)
    {
        var top = highestLevel / (response.Surface.WireLevels - 1.0);
        if (top >= 1)
        {
            return response;
        }

        var knots = Math.Min(highestLevel + 1, 257);
        var shortened = response
            .Curves.Distinct()
            .ToDictionary(
                curve => curve,
                curve => new LevelCurve(Enumerable.Range(0, knots).Select(i => curve.At(top * i / (knots - 1))))
            );
        return response with
        {
            Surface = response.Surface.WithLevels(highestLevel + 1),
            Curves = [.. response.Curves.Select(curve => shortened[curve])],
            SupplyFactor = response.SupplyFactor is { } supply ? drive => supply(drive * top) : null,
        };
    }
}
