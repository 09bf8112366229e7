using System.Collections.Immutable;
using System.Numerics;
using Hil.Calibration.Diagnosis;
using Hil.Calibration.Estimation;
using Hil.Calibration.Models;

namespace Hil.Calibration.Fitting;

/// <summary>Finds the elements that ignore their level, and what each of them does instead.</summary>
internal sealed class FaultSearch(Estimator estimator)
{
    private (int[] Suspects, bool Loaded, double Noise) _examined = ([], false, 0);

    /// <summary>The estimate with its faulty elements found anew, or null when nothing has changed since the last time.</summary>
    public Estimate? Revise(Estimate estimate)
    {
        var (data, form) = (estimate.Data, estimate.Form);
        var before = new ElementResponses(estimate, estimator.Work);
        int[] suspects = [.. Enumerable.Range(0, data.Elements).Where(before.IsSuspect).Union(form.Held.Keys).Order()];
        var known = !suspects.Except(_examined.Suspects).Any() && form.IsLoaded == _examined.Loaded && estimate.Noise.MeanVariance > _examined.Noise / 4;
        if (suspects.Length == 0 || known)
        {
            return null;
        }

        // Stuck fully on, with a coefficient of any size, covers every constant contribution, nothing included.
        var on = (int)Math.Round(estimate.Model.Layout.CurveBasis.LevelOf(estimate.Model.Anchor));
        var stuck = estimator.Approach(estimate.Model.As(form with { Held = suspects.ToImmutableSortedDictionary(n => n, _ => on) }), estimate.Noise);
        var after = new ElementResponses(stuck, estimator.Work);
        var model = stuck.Model;
        foreach (var n in suspects)
        {
            var live = Assume(model, n, null, form.Held.ContainsKey(n) ? before.Expected[n] / 4 : estimate.Model.Feeder[n]);
            var dead = Assume(model, n, ModelForm.Dead, 0);
            if (after.MayFollowItsLevel(n))
            {
                model = live;
            }
            else if (form.IsLoaded)
            {
                // What an element re-radiates tells apart faults that pass the same to the feeder.
                SurfaceModel[] options = [dead, Assume(model, n, data.Levels[0], after.Expected[n]), live, Assume(model, n, null, 0), .. after.Contributes(n) ? [model] : Array.Empty<SurfaceModel>()];
                model = options.MinBy(option => new Residuals(option, stuck.Noise.Tolerance, estimator.Work).Cost(stuck.Noise) - (option == dead ? 5 : 0))!;
            }
            else if (!after.Contributes(n))
            {
                model = dead;
            }
        }

        var revised = estimator.Fit(model, stuck.Noise);
        _examined = (suspects, form.IsLoaded, revised.Noise.MeanVariance);
        return revised;
    }

    private static SurfaceModel Assume(SurfaceModel model, int element, int? level, Complex coefficient)
    {
        var changed = model.As(model.Form with { Held = level is { } held ? model.Form.Held.SetItem(element, held) : model.Form.Held.Remove(element) });
        changed.Feeder[element] = coefficient;
        return changed;
    }
}
