using System.Numerics;
using Hil.Core.Responses;
using Hil.Core.Surfaces;
using UnitsNet;

namespace Hil.Calibration.Results;

/// <summary>A surface's calibrated model at one frequency.</summary>
public sealed class FrequencyFit
{
    /// <summary>With fewer measured directions than this, the errors say little about others.</summary>
    internal const int DirectionsToGeneralise = 12;

    private readonly DirectionField _logGain;
    private readonly DirectionField _leakage;

    internal FrequencyFit(Surface surface, Frequency frequency, Coefficients coefficients, FitSummary summary)
    {
        (Frequency, Coefficients, Summary) = (frequency, coefficients, summary);
        Response = coefficients.ToResponse(surface.AtFrequency(frequency));
        Directions = [.. coefficients.Directions.Select(d => d.ToDirection())];
        _logGain = new DirectionField(coefficients.Directions.Select(d => (d.ToDirection(), d.LogGain)));
        _leakage = new DirectionField(coefficients.Directions.Select(d => (d.ToDirection(), d.Leakage)));
    }

    public Frequency Frequency { get; }

    /// <summary>The surface alone, in the readings' unit. Its feeder holds no part of the source's steering phase.</summary>
    public SurfaceResponse Response { get; }

    public FitSummary Summary { get; }

    /// <summary>Where the source stood.</summary>
    public IReadOnlyList<Direction> Directions { get; }

    internal Coefficients Coefficients { get; }

    /// <summary>The whole model that was validated: <see cref="Response"/> with its terms for each direction.</summary>
    internal SurfaceResponse WholeResponse =>
        Coefficients.Directions.All(measured => measured.LogGain == 0 && measured.Leakage == 0)
            ? Response
            : Response with { DirectionTerms = toward => (Complex.Exp(_logGain.At(toward)), _leakage.At(toward)) };

    /// <summary>The reading to expect: <see cref="Response"/>, with any gain and leakage that were fitted for each direction.</summary>
    public Complex Predict(Pattern pattern, Direction direction) =>
        Response.Leakage + _leakage.At(direction) + (Complex.Exp(_logGain.At(direction)) * (Response.Predict(pattern, direction) - Response.Leakage));
}
