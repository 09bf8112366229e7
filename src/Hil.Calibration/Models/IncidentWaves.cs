using System.Numerics;
using Hil.Calibration.Ranges;
using Hil.Core.LinearAlgebra;
using Hil.Core.Surfaces;

namespace Hil.Calibration.Models;

/// <summary>The source's wave at every element, for each direction of a model's readings.</summary>
internal sealed class IncidentWaves
{
    private const double RelativeStep = 1e-6;

    private readonly SurfaceModel _model;
    private readonly RangeGeometry _geometry;
    private readonly bool _farField;
    private readonly Subarrays? _subarrays;
    private readonly RangeWave[]? _waves;
    private readonly Lazy<(int Unknown, Complex[] AtElements, Complex AtCentre)[]>[] _derivatives = [];

    /// <param name="farField">For a source at infinity and a true table, instead of the range that was fitted.</param>
    public IncidentWaves(SurfaceModel model, bool farField)
    {
        var data = model.Data;
        _model = model;
        _farField = farField;
        _geometry = model.Geometry();
        _subarrays = model.Subarrays();
        var exponent = model.Values[model.Layout.Exponent];
        if (model.HasNominalWaves)
        {
            AtElements = data.Steering;
            Gains = Array.ConvertAll(data.LogCosines, logCosine => Complex.Exp(exponent * logCosine));
            return;
        }

        _waves = [.. data.Directions.Select((_, direction) => Wave(_geometry, direction, exponent.Real))];
        _derivatives =
        [
            .. data.Directions.Select(
                (_, direction) => new Lazy<(int, Complex[], Complex)[]>(() => Derivatives(direction))
            ),
        ];
        AtElements = Array.ConvertAll(_waves, wave => Collect(wave.AtRadiators));
        Gains = Array.ConvertAll(_waves, _ => Complex.One);
    }

    public Complex[][] AtElements { get; }

    /// <summary>A factor on all of a direction's waves.</summary>
    public Complex[] Gains { get; }

    /// <summary>
    /// Whether these are the nominal surface's plane waves, which depend on no unknown but through <see cref="Gains"/>.
    /// </summary>
    public bool AreNominal => _waves is null;

    /// <summary>The wave at the surface's centre, which scales the leakage.</summary>
    public Complex AtCentre(int direction) => _waves?[direction].AtCentre ?? 1;

    /// <summary>
    /// Fills in the derivatives of factor weights^T h + leakage h_centre, where the waves h are not the nominal plane
    /// waves.
    /// </summary>
    public void Differentiate(int direction, Complex[] weights, Complex factor, Complex leakage, Span<Complex> row)
    {
        foreach (var (unknown, atElements, atCentre) in _derivatives[direction].Value)
        {
            row[unknown] = (factor * ComplexSpans.Dot(weights, atElements)) + (leakage * atCentre);
        }

        var ofRadiators = row[_model.Layout.Subarrays];
        for (var r = 0; r < ofRadiators.Length; r++)
        {
            ofRadiators[r] = factor * weights[_subarrays!.Controls[r]] * _waves![direction].AtRadiators[r];
        }
    }

    private Complex[] Collect(Complex[] atRadiators) => _subarrays?.Collect(atRadiators) ?? atRadiators;

    private RangeWave Wave(RangeGeometry geometry, int direction, double exponent)
    {
        var data = _model.Data;
        return _farField
            ? geometry.FarField().Illuminate(data.Surface, data.Directions[direction], null, exponent)
            : geometry.Illuminate(data.Surface, data.Directions[direction], data.Distances[direction], exponent);
    }

    // By forward differences: the waves are smooth, and a step of a millionth keeps six digits.
    private (int Unknown, Complex[] AtElements, Complex AtCentre)[] Derivatives(int direction)
    {
        var layout = _model.Layout;
        var exponent = _model.Values[layout.Exponent].Real;
        var wave = _waves![direction];
        (int, Complex[], Complex) Derivative(int unknown, RangeWave moved, double step)
        {
            Complex[] change = [.. moved.AtRadiators.Zip(wave.AtRadiators, (after, before) => (after - before) / step)];
            return (unknown, Collect(change), (moved.AtCentre - wave.AtCentre) / step);
        }

        var withExponent = Wave(_geometry, direction, exponent + RelativeStep);
        List<(int, Complex[], Complex)> derivatives = [Derivative(layout.Exponent, withExponent, RelativeStep)];
        foreach (var term in _model.Form.Range)
        {
            var step = RelativeStep * term.PriorDeviation();
            var moved = Wave(_geometry.With(term, _geometry.Of(term) + step), direction, exponent);
            derivatives.Add(Derivative(layout.IndexOf(term), moved, step));
        }

        return [.. derivatives];
    }
}
