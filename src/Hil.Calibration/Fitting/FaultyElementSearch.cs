using System.Collections.Immutable;
using System.Numerics;
using Hil.Calibration.Diagnosis;
using Hil.Calibration.Estimation;
using Hil.Calibration.Models;

namespace Hil.Calibration.Fitting;

/// <summary>Finds the elements that ignore their level, and models each as dead, stuck on or stuck off.</summary>
internal sealed class FaultyElementSearch(ModelFitter fitter)
{
    // The constants were chosen by judgement.
    private const int MostRetried = 6;
    private const int StepsInRetry = 3;

    // The same elements are examined again only once the noise has fallen by this factor.
    private const double NoiseFallToReexamine = 4;

    // An element that turns out to work restarts from its expected coefficient over this.
    private const double RestartDivisor = 4;

    private (int[] Suspects, bool Loaded, double Noise) _examined = ([], false, 0);

    /// <summary>
    /// The fitted model with its faulty elements found anew, or null when nothing has changed since the last time.
    /// </summary>
    public FittedModel? Revise(FittedModel fitted)
    {
        var data = fitted.Data;
        var form = fitted.Form;
        if (data.OneDirection && !form.IsLoaded)
        {
            // A constant contribution is then part of the leakage, and a coefficient near zero already describes the
            // element.
            return null;
        }

        var before = new ElementFaultTest(fitted, fitter.Work);
        var switched = Enumerable.Range(0, data.Elements).Except(data.Unswitched);
        int[] suspects = [.. switched.Where(before.IsSuspect).Union(form.HeldLevels.Keys).Order()];
        if (suspects.Length == 0 || WereExamined(suspects, fitted))
        {
            return null;
        }

        // Stuck fully on, with a coefficient of any size, covers every constant contribution, nothing included.
        var onLevel = (int)Math.Round(fitted.Model.Layout.CurveBasis.LevelOf(fitted.Model.AnchorNode));
        var stuck = fitter.FitWithoutValidation(
            fitted.Model.WithForm(
                form with
                {
                    HeldLevels = suspects.ToImmutableSortedDictionary(n => n, _ => onLevel),
                }
            ),
            fitted.Noise
        );
        var after = new ElementFaultTest(stuck, fitter.Work);
        var model = stuck.Model;
        foreach (var n in suspects.Where(after.MayFollowItsLevel))
        {
            var coefficient = form.HeldLevels.ContainsKey(n)
                ? before.Expected[n] / RestartDivisor
                : fitted.Model.Feeder[n];
            model = WithElement(model, n, null, coefficient);
        }

        if (form.IsLoaded && !model.Form.HeldLevels.IsEmpty)
        {
            stuck = TryOff(model, stuck.Noise, after);
            model = stuck.Model;
            after = new ElementFaultTest(stuck, fitter.Work);
        }

        foreach (var n in model.Form.HeldLevels.Keys.Where(n => !after.Contributes(n)))
        {
            model = WithElement(model, n, ModelForm.Dead, 0);
        }

        var revised = model.Form.HeldLevels.SequenceEqual(form.HeldLevels) ? null : fitter.Fit(model, stuck.Noise);
        _examined = (suspects, form.IsLoaded, (revised ?? fitted).Noise.MeanVariance);
        return revised;
    }

    private bool WereExamined(int[] suspects, FittedModel fitted) =>
        !suspects.Except(_examined.Suspects).Any()
        && fitted.Form.IsLoaded == _examined.Loaded
        && fitted.Noise.MeanVariance > _examined.Noise / NoiseFallToReexamine;

    // An element that is off re-radiates little too, which a small coefficient does not describe. Among strong echoes
    // it can even look on.
    private FittedModel TryOff(SurfaceModel model, NoiseFit noise, ElementFaultTest responses)
    {
        var curve = model.CurveTable();
        var off = model.Data.Levels.MinBy(level => curve[level].Magnitude);
        var seemsOn = model.Form.HeldLevels.Keys.ToLookup(responses.IsStuck);
        var best = fitter.FitWithoutValidation(
            seemsOn[false].Aggregate(model, (current, n) => WithElement(current, n, off, responses.Expected[n])),
            noise
        );
        foreach (var n in seemsOn[true].Take(MostRetried))
        {
            var trial = fitter.FitWithoutValidation(
                WithElement(best.Model, n, off, responses.Expected[n]),
                best.Noise,
                StepsInRetry
            );
            best = trial.Noise.MeanVariance < best.Noise.MeanVariance ? trial : best;
        }

        return best;
    }

    // The model with one element held at a level, or released if that is null, and with this feeder coefficient.
    private static SurfaceModel WithElement(SurfaceModel model, int element, int? level, Complex coefficient)
    {
        var held = model.Form.HeldLevels;
        held = level is null ? held.Remove(element) : held.SetItem(element, level.Value);
        var changed = model.WithForm(model.Form with { HeldLevels = held });
        changed.Feeder[element] = coefficient;
        return changed;
    }
}
