using System.Numerics;
using System.Runtime.CompilerServices;
using Hil.Core.LinearAlgebra;

namespace Hil.Calibration.Models;

/// <summary>
/// The response of each element under a pattern, and its derivatives. Element n at level l responds with
/// sag (curve[l] + the sum over the modes of weight[n] shape[l]). A held element keeps its level and has no modes.
/// </summary>
internal sealed class ElementResponses(SurfaceModel model)
{
    private readonly ModelLayout _layout = model.Layout;
    private readonly Complex[] _curve = model.CurveTable();
    private readonly Complex[][] _modeWeights = [.. model.Layout.Modes.Select(model.ModeWeights)];
    private readonly KeyValuePair<int, int>[] _heldLevels = [.. model.Form.HeldLevels];
    private readonly Complex[] _sagCoefficients = model.Values[model.Layout.Bench(BenchTerm.SupplySag)];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Fill(FitSample sample, Span<Complex> responses)
    {
        var levels = sample.Pattern.Levels;
        for (var n = 0; n < responses.Length; n++)
        {
            responses[n] = _curve[levels[n]];
        }

        for (var mode = 0; mode < _modeWeights.Length; mode++)
        {
            for (var n = 0; n < responses.Length; n++)
            {
                responses[n] += _modeWeights[mode][n] * _layout.ModeShapes[mode][levels[n]];
            }
        }

        foreach (var (element, level) in _heldLevels)
        {
            responses[element] = level == ModelForm.Dead ? 0 : _curve[level];
        }

        if (_sagCoefficients.Length > 0)
        {
            ComplexSpans.Scale(responses, BenchEffects.Sag(_sagCoefficients, sample.Fill));
        }
    }

    /// <summary>Fills in a reading's derivatives in the curve, the modes' weights and the sag.</summary>
    /// <param name="responses">From <see cref="Fill"/>.</param>
    /// <param name="derivatives">The reading's derivative in each response. It is overwritten.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Differentiate(
        FitSample sample,
        ReadOnlySpan<Complex> responses,
        Span<Complex> derivatives,
        Span<Complex> row
    )
    {
        if (_sagCoefficients.Length > 0)
        {
            DifferentiateSag(sample, ComplexSpans.Dot(derivatives, responses), row[_layout.Bench(BenchTerm.SupplySag)]);
            ComplexSpans.Scale(derivatives, BenchEffects.Sag(_sagCoefficients, sample.Fill));
        }

        var curve = row[_layout.Curve];
        foreach (var (element, level) in _heldLevels)
        {
            if (level != ModelForm.Dead)
            {
                _layout.CurveBasis.AddDerivatives([(ushort)level], derivatives.Slice(element, 1), curve);
            }

            derivatives[element] = 0;
        }

        var levels = sample.Pattern.Levels;
        _layout.CurveBasis.AddDerivatives(levels, derivatives, curve);
        for (var mode = 0; mode < _layout.Modes.Length; mode++)
        {
            var weights = row[_layout.Modes[mode]];
            for (var n = 0; n < weights.Length; n++)
            {
                weights[n] = derivatives[n] * _layout.ModeShapes[mode][levels[n]];
            }

            _layout.Centre(weights);
        }
    }

    // The sag is exp(c1 x + c2 x^2), so the derivative in c_k is the elements' share of the reading times x^k.
    private static void DifferentiateSag(FitSample sample, Complex elementsOutput, Span<Complex> derivatives)
    {
        for (var k = 0; k < derivatives.Length; k++)
        {
            derivatives[k] = elementsOutput * Math.Pow(BenchEffects.SagVariable(sample.Fill), k + 1);
        }
    }
}
