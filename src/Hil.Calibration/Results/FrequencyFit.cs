using System.Numerics;
using Hil.Calibration.Models;
using Hil.Calibration.Ranges;
using Hil.Core.Channels;
using Hil.Core.Kernels;
using Hil.Core.LinearAlgebra;
using Hil.Core.Responses;
using Hil.Core.Surfaces;
using UnitsNet;

namespace Hil.Calibration.Results;

/// <summary>A surface's calibrated model at one frequency.</summary>
public sealed class FrequencyFit
{
    /// <summary>With fewer measured directions than this, the errors say little about others.</summary>
    internal const int DirectionsToGeneralise = 12;

    private readonly RangeGeometry? _farField;
    private readonly DirectionField _logGain;
    private readonly DirectionField _leakage;

    internal FrequencyFit(Surface surface, Frequency frequency, Coefficients coefficients, FitSummary summary)
    {
        Frequency = frequency;
        Coefficients = coefficients;
        Summary = summary;
        NominalSurface = surface.AtFrequency(frequency);
        _farField = coefficients.Range?.FarField();
        Response = coefficients.ToResponse(NominalSurface);
        Directions = [.. coefficients.Directions.Select(d => d.ToDirection())];
        _logGain = new DirectionField(coefficients.Directions.Select(d => (d.ToDirection(), d.LogGain)));
        _leakage = new DirectionField(coefficients.Directions.Select(d => (d.ToDirection(), d.Leakage)));
    }

    /// <summary>The frequency that was measured.</summary>
    public Frequency Frequency { get; }

    /// <summary>
    /// The surface alone, in the readings' unit. Its feeder holds no part of the source's steering phase.
    /// </summary>
    public SurfaceResponse Response { get; }

    /// <summary>What the fit found, and how far it can be trusted.</summary>
    public FitSummary Summary { get; }

    /// <summary>Where the source stood.</summary>
    public IReadOnlyList<Direction> Directions { get; }

    internal Coefficients Coefficients { get; }

    /// <summary>The nominal surface, at this frequency.</summary>
    internal Surface NominalSurface { get; }

    /// <summary>The whole model that was validated: <see cref="Response"/> with its terms for each direction.</summary>
    internal SurfaceResponse WholeResponse =>
        Coefficients.Directions.All(measured => measured.LogGain == 0 && measured.Leakage == 0)
            ? Response
            : Response with
            {
                DirectionTerms = toward => (Complex.Exp(_logGain.At(toward)), _leakage.At(toward)),
            };

    /// <summary>
    /// The reading to expect from a far source in its true direction: <see cref="Response"/>, with any gain and leakage
    /// that were fitted for each direction.
    /// </summary>
    public Complex Predict(Pattern pattern, Direction direction) => Predictor(pattern)(direction);

    /// <summary>
    /// The reading to expect on the range that was fitted, with its table set to this direction and its source at this
    /// stated distance.
    /// </summary>
    public Complex Predict(Pattern pattern, Direction direction, Length distance) =>
        WithFloor(OnRange(pattern, direction, distance.Meters));

    /// <summary>What the bench that was measured would read, with all its faults that do not depend on time.</summary>
    internal Complex PredictAsMeasured(Pattern pattern, Direction direction, double? distance)
    {
        var output = OnRange(pattern, direction, distance);
        var gain = Coefficients.Compression is { } receiver
            ? BenchEffects.Compression(receiver.Series, output.Power() / receiver.UnitPower)
            : 1;
        return gain * WithFloor(output);
    }

    /// <summary>The far field of one pattern, whose coupling is solved once for all directions.</summary>
    internal Func<Direction, Complex> Predictor(Pattern pattern)
    {
        var weights = Response.Weights(pattern);
        return direction =>
        {
            var terms = TermsToward(direction);
            var ofElements = Response.Output(weights, Arrival.From(direction)) - Response.Leakage;
            return WithFloor(terms.Leakage + (terms.Gain * ofElements));
        };
    }

    /// <summary>The far field's terms, without the element pattern.</summary>
    internal DirectionTerms TermsToward(Direction direction)
    {
        var pivotPhasor = _farField?.PivotPhasor(NominalSurface.Wavenumber, direction) ?? 1;
        return new(
            pivotPhasor * Complex.Exp(_logGain.At(direction)),
            BenchLeakage(direction) + (pivotPhasor * Response.Leakage)
        );
    }

    private Complex OnRange(Pattern pattern, Direction direction, double? distance)
    {
        var range = Coefficients.Range
            ?? new RangeGeometry(TableMount.ThetaPhi, null, new Dictionary<RangeTerm, double>());
        var wave = range.Illuminate(NominalSurface, direction, distance, Response.CosineExponent);
        var incident = Response.Surface.Subarrays?.Collect(wave.AtRadiators) ?? wave.AtRadiators;
        var ofElements = Complex.Exp(_logGain.At(direction)) * ComplexSpans.Dot(Response.Weights(pattern), incident);
        return BenchLeakage(direction) + (Response.Leakage * wave.AtCentre) + ofElements;
    }

    private Complex BenchLeakage(Direction direction) => _leakage.At(direction) + (Coefficients.Crosstalk ?? 0);

    private Complex WithFloor(Complex reading) =>
        Coefficients.PowerFloor is { } floor ? reading * BenchEffects.Floor(floor, reading.Power()) : reading;
}
