using System.Numerics;
using Hil.Calibration.Diagnosis;
using Hil.Calibration.Estimation;
using Hil.Calibration.Models;
using Hil.Calibration.Ranges;
using Hil.Core.Kernels;

namespace Hil.Calibration.Fitting;

/// <summary>
/// Fits the simplest model, with no earlier fit to start from. Unknown phases give that problem local minima, so the
/// starting values are estimated from the readings first.
/// </summary>
internal static class InitialFit
{
    // Also what is assumed, in the end, of readings too few to show their noise.
    private const double AssumedNoise = 1e-3;

    // The rest were chosen by judgement.
    private const int MostCurveNodes = 9;
    private const int RoughSteps = 3;

    // A fit worse than either of these may have missed a phase that differs by direction.
    private const double PoorValidationDb = -12;
    private const double PoorUnexplainedShare = 0.1;

    // A gain for each direction must improve the fit this much, and the range's geometry may then lose this much.
    private const double GainNeededDb = 3;
    private const double LossAllowedDb = 0.5;

    // The size of the mean phasor that the geometry must leave of the directions' phases.
    private const double LeastCoherence = 0.7;

    public static FittedModel Of(FitData data, ModelFitter fitter)
    {
        var blank = SurfaceModel.Blank(data, new ModelForm(Math.Min(MostCurveNodes, data.Levels.Length)));
        var simplest = data.HasPhase ? FromPhases(blank, fitter) : MagnitudeMultistart.Fit(blank, fitter);
        if (data.Unswitched.Length > 0)
        {
            simplest = WithUnswitchedGuessed(simplest, fitter);
        }

        var showsDirectionPhases = data is { CanValidate: true, HasPhase: true, GroupCount: 1, DirectionsRepeat: true };
        if (!showsDirectionPhases || !IsPoor(simplest))
        {
            return simplest;
        }

        // Gains of any phase cannot be reached by steps from 1.
        var withGains = FromPhases(SurfaceModel.Blank(data, blank.Form with { DirectionGains = true }), fitter);
        var gainsHelp = withGains.ValidationDb < simplest.ValidationDb - GainNeededDb;
        if (!gainsHelp)
        {
            return simplest;
        }

        var withGeometry = WithRangeGeometry(withGains, fitter);
        return withGeometry?.ValidationDb < withGains.ValidationDb + LossAllowedDb ? withGeometry : withGains;
    }

    private static bool IsPoor(FittedModel fitted) =>
        fitted.ValidationDb > PoorValidationDb || fitted.UnexplainedShare > PoorUnexplainedShare;

    // The readings say little or nothing of an element that never switches, so it starts from the guided wave, and
    // stays near it.
    private static FittedModel WithUnswitchedGuessed(FittedModel fitted, ModelFitter fitter)
    {
        var start = fitted.Model.WithForm(fitted.Form);
        var expected = new GuidedWaveFit(start).Expected;
        Array.ForEach(start.Data.Unswitched, n => start.Feeder[n] = expected[n]);
        return fitter.Fit(start, fitted.Noise);
    }

    // Fits the range's geometry in place of a gain for each direction. Null when it cannot explain their phases.
    private static FittedModel? WithRangeGeometry(FittedModel withGains, ModelFitter fitter)
    {
        var shown = RangeTerms.ObservableIn(withGains.Data);
        if (!shown.Contains(RangeTerm.OffsetX))
        {
            return null;
        }

        var logGains = withGains.Model.Values[withGains.Model.Layout.LogGains];
        var phasors = Array.ConvertAll(logGains, logGain => ComplexMath.Phasor(logGain.Imaginary));
        var (terms, mean) = new PhaseCentreSearch(withGains.Data, phasors).Run();
        if (mean.Magnitude < LeastCoherence)
        {
            return null;
        }

        var start = withGains.Model.WithForm(withGains.Form with { DirectionGains = false, Range = shown });
        foreach (var term in shown.Where(terms.ContainsKey))
        {
            start.Values[start.Layout.IndexOf(term)] = terms[term];
        }

        var common = ComplexMath.Unit(mean) * Math.Exp(logGains.Average(logGain => logGain.Real));
        foreach (ref var coefficient in start.Feeder)
        {
            coefficient *= common;
        }

        return fitter.Fit(start, NoiseFit.Uniform(withGains.Data.Count, withGains.Noise.MeanVariance));
    }

    private static FittedModel FromPhases(SurfaceModel start, ModelFitter fitter)
    {
        var data = start.Data;
        if (start.Form.DirectionGains)
        {
            var phases = BackProjection.Phases(data, cell => cell.Direction);
            var logGains = Array.ConvertAll(phases, phase => new Complex(0, phase));
            logGains.CopyTo(start.Values.AsSpan(start.Layout.LogGains));
        }
        else if (data.GroupCount > 1)
        {
            var phases = BackProjection.Phases(data, cell => cell.Group);
            var logPhasors = Array.ConvertAll(phases[1..], phase => new Complex(0, phase - phases[0]));
            logPhasors.CopyTo(start.Values.AsSpan(start.Layout.LogPhasors));
        }

        var noise = NoiseFit.Uniform(data.Count, AssumedNoise);
        if (data.OneDirection && start.Form.CurveNodes == 2)
        {
            return fitter.Fit(start, noise);
        }

        // The strongest level is known only now, and the curve is anchored there.
        var rough = fitter.FitWithoutValidation(start, noise, RoughSteps);
        return fitter.Fit(rough.Model.WithForm(rough.Form), rough.Noise);
    }
}
