using System.Collections.Immutable;
using System.Numerics;
using Hil.Calibration.Diagnosis;
using Hil.Calibration.Estimation;
using Hil.Calibration.Models;

namespace Hil.Calibration.Fitting;

/// <summary>Finds the elements that ignore their level, and what each of them does instead.</summary>
internal sealed class FaultSearch(Estimator estimator)
{
    private const int MostRetried = 6;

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
        int[] suspects =
        [
            .. Enumerable
                .Range(0, data.Elements)
                .Except(data.Unswitched)
                .Where(before.IsSuspect)
                .Union(form.Held.Keys)
                .Order(),
        ];
        var known =
            !suspects.Except(_examined.Suspects).Any()
            && form.IsLoaded == _examined.Loaded
            && estimate.Noise.MeanVariance > _examined.Noise / 4;
        if (suspects.Length == 0 || known)
        {
            return null;
        }

        // Stuck fully on, with a coefficient of any size, covers every constant contribution, nothing included.
        var on = (int)Math.Round(estimate.Model.Layout.CurveBasis.LevelOf(estimate.Model.Anchor));
        var stuck = estimator.Approach(
            estimate.Model.As(form with { Held = suspects.ToImmutableSortedDictionary(n => n, _ => on) }),
            estimate.Noise
        );
        var after = new ElementResponses(stuck, estimator.Work);
        var model = suspects
            .Where(after.MayFollowItsLevel)
            .Aggregate(stuck.Model, (current, n) =>
                Assume(current, n, null, form.Held.ContainsKey(n) ? before.Expected[n] / 4 : estimate.Model.Feeder[n])
            );
        if (form.IsLoaded && !model.Form.Held.IsEmpty)
        {
            stuck = TryOff(model, stuck.Noise, after);
            model = stuck.Model;
            after = new ElementResponses(stuck, estimator.Work);
        }

        model = model
            .Form.Held.Keys.Where(n => !after.Contributes(n))
            .Aggregate(model, (current, n) => Assume(current, n, ModelForm.Dead, 0));
        var revised = model.Form.Held.SequenceEqual(form.Held) ? null : estimator.Fit(model, stuck.Noise);
        _examined = (suspects, form.IsLoaded, (revised ?? estimate).Noise.MeanVariance);
        return revised;
    }

    // An element that is off re-radiates little too, which a small coefficient does not describe. Among strong echoes
    // it can even look on.
    private Estimate TryOff(SurfaceModel model, NoiseFit noise, ElementResponses responses)
    {
        var curve = model.CurveTable();
        var off = model.Data.Levels.MinBy(level => curve[level].Magnitude);
        var seemsOn = model.Form.Held.Keys.ToLookup(responses.IsStuck);
        var best = estimator.Approach(
            seemsOn[false].Aggregate(model, (current, n) => Assume(current, n, off, responses.Expected[n])),
            noise
        );
        foreach (var n in seemsOn[true].Take(MostRetried))
        {
            var trial = estimator.Approach(Assume(best.Model, n, off, responses.Expected[n]), best.Noise, 3);
            best = trial.Noise.MeanVariance < best.Noise.MeanVariance ? trial : best;
        }

        return best;
    }

    private static SurfaceModel Assume(SurfaceModel model, int element, int? level, Complex coefficient)
    {
        var changed = model.As(
            model.Form with
            {
                Held = level is { } held ? model.Form.Held.SetItem(element, held) : model.Form.Held.Remove(element),
            }
        );
        changed.Feeder[element] = coefficient;
        return changed;
    }
}
