using System.Collections.Immutable;
using System.Numerics;
using Hil.Calibration.Diagnosis;
using Hil.Calibration.Estimation;
using Hil.Calibration.Models;

namespace Hil.Calibration.Fitting;

/// <summary>Finds the elements that ignore their level, and models each as dead, stuck on or stuck off.</summary>
internal sealed class FaultSearch(Estimator estimator)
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
    /// The estimate with its faulty elements found anew, or null when nothing has changed since the last time.
    /// </summary>
    public Estimate? Revise(Estimate estimate)
    {
        var data = estimate.Data;
        var form = estimate.Form;
        if (data.OneDirection && !form.IsLoaded)
        {
            // A constant contribution is then part of the leakage, and a coefficient near zero already describes the
            // element.
            return null;
        }

        var before = new ElementResponses(estimate, estimator.Work);
        var switched = Enumerable.Range(0, data.Elements).Except(data.Unswitched);
int[] suspects = [.. switched.Where(before.IsSuspect).Union(form.Held.Keys).Order()];
if (suspects.Length == 0 || WereExamined(suspects, estimate))
        {
            return null;
        }

        // Stuck fully on, with a coefficient of any size, covers every constant contribution, nothing included.
        var onLevel = (int)Math.Round(estimate.Model.Layout.CurveBasis.LevelOf(estimate.Model.Anchor));
        var stuck = estimator.Approach(
            estimate.Model.As(form with { Held = suspects.ToImmutableSortedDictionary(n => n, _ => onLevel) }),
            estimate.Noise
        );
        var after = new ElementResponses(stuck, estimator.Work);
        var model = stuck.Model;
foreach (var n in suspects.Where(after.MayFollowItsLevel))
{
var coefficient = form.Held.ContainsKey(n) ? before.Expected[n] / RestartDivisor : estimate.Model.Feeder[n];
model = WithElement(model, n, null, coefficient);
}
        if (form.IsLoaded && !model.Form.Held.IsEmpty)
        {
            stuck = TryOff(model, stuck.Noise, after);
            model = stuck.Model;
            after = new ElementResponses(stuck, estimator.Work);
        }

        foreach (var n in model.Form.Held.Keys.Where(n => !after.Contributes(n)))
{
model = WithElement(model, n, ModelForm.Dead, 0);
}


        var revised = model.Form.Held.SequenceEqual(form.Held) ? null : estimator.Fit(model, stuck.Noise);
        _examined = (suspects, form.IsLoaded, (revised ?? estimate).Noise.MeanVariance);
        return revised;
    }

    private bool WereExamined(int[] suspects, Estimate estimate) => !suspects.Except(_examined.Suspects).Any() && estimate.Form.IsLoaded == _examined.Loaded && estimate.Noise.MeanVariance > _examined.Noise / NoiseFallToReexamine;

// An element that is off re-radiates little too, which a small coefficient does not describe. Among strong echoes
    // it can even look on.
    private Estimate TryOff(SurfaceModel model, NoiseFit noise, ElementResponses responses)
    {
        var curve = model.CurveTable();
        var off = model.Data.Levels.MinBy(level => curve[level].Magnitude);
        var seemsOn = model.Form.Held.Keys.ToLookup(responses.IsStuck);
        var best = estimator.Approach(
            seemsOn[false].Aggregate(model, (current, n) => WithElement(current, n, off, responses.Expected[n])),
            noise
        );
        foreach (var n in seemsOn[true].Take(MostRetried))
        {
            var trial = estimator.Approach(WithElement(best.Model, n, off, responses.Expected[n]), best.Noise, StepsInRetry);
            best = trial.Noise.MeanVariance < best.Noise.MeanVariance ? trial : best;
        }

        return best;
    }

    // The model with one element held at a level, or released if that is null, and with this feeder coefficient.
    private static SurfaceModel WithElement(SurfaceModel model, int element, int? level, Complex coefficient)
    {
    var held = model.Form.Held;
    held = level is null ? held.Remove(element) : held.SetItem(element, level.Value);
    var changed = model.As(model.Form with { Held = held });
    changed.Feeder[element] = coefficient;
    return changed;
    }
}
