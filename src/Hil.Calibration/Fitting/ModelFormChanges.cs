using Hil.Calibration.Models;
using Hil.Calibration.Models.Couplings;
using Hil.Core.Responses;

namespace Hil.Calibration.Fitting;

/// <summary>
/// The changes of form that the model search tries: each adds, widens or removes one effect. A change returns null
/// where it does not apply. Those of coupling by position are in <see cref="PositionCouplingForms"/>.
/// </summary>
internal sealed class ModelFormChanges(FitData data)
{
    // The constants were chosen by judgement.
    private const int MostCurveNodes = 129;
    private const int NearRings = 2;
    private const int MostRingsOffAGrid = 8;
    private const int VisitsToShowDrift = 3;

    private bool HasManyLevels => data.Levels.Length > 2;

    // The number of rings of neighbours that covers the surface.
    private int AllRings
    {
        get
        {
            var surface = data.Surface;
            if (surface.Layout.ElementGrid is { } grid)
            {
                return Math.Max(grid.Columns, grid.Rows) - 1;
            }

            if (data.Elements is 1 or > PairBases.MaxElements)
            {
                return 0;
            }

            var spacings = Math.Max(surface.Aperture.Width, surface.Aperture.Height) / surface.Layout.Spacing;
            return Math.Min(MostRingsOffAGrid, (int)Math.Ceiling(spacings));
        }
    }

    /// <summary>The changes that each remove one effect of this form, or tighten its coupling's symmetry.</summary>
    public static IEnumerable<Func<ModelForm, ModelForm?>> Smaller(ModelForm largest)
    {
        yield return form => form.DirectionLeakage ? form with { DirectionLeakage = false } : null;
        yield return form => form.DirectionGains ? form with { DirectionGains = false } : null;
        yield return form => form.Drift ? form with { Drift = false } : null;
        foreach (var term in largest.Bench)
        {
            yield return form => form with { Bench = form.Bench.Remove(term) };
        }

        foreach (var mode in largest.Modes)
        {
            yield return form => form with { Modes = form.Modes.Remove(mode) };
        }

        yield return WithoutFarWaves;
        foreach (var change in Tighter())
        {
            yield return change;
        }
    }

    /// <summary>The changes that let more coupling offsets share a coefficient.</summary>
    public static IEnumerable<Func<ModelForm, ModelForm?>> Tighter()
    {
        yield return form => WithTighterSymmetry(form, CouplingSymmetry.Mirror);
        yield return form =>
        {
            var isMirror = form.Coupling?.Symmetry == CouplingSymmetry.Mirror;
            return WithTighterSymmetry(form, isMirror ? CouplingSymmetry.Radial : CouplingSymmetry.Reciprocal);
        };
    }

    /// <summary>The form with one more way in which the elements' curves differ.</summary>
    public static ModelForm? WithMode(ModelForm form, CurveMode mode) =>
        form.Modes.Contains(mode) ? null : form with { Modes = form.Modes.Add(mode) };

    /// <summary>The changes that each add one effect, or let the coupling reach farther or be less symmetric.</summary>
    public IEnumerable<Func<ModelForm, ModelForm?>> Larger() =>
        [
            FinerCurve,
            form => Widen(form, rings => 2 * rings),
            form => Widen(form, _ => AllRings),
            form => WithLooserSymmetry(form, CouplingSymmetry.Mirror),
            form => WithLooserSymmetry(form, CouplingSymmetry.Reciprocal),
            form => WithLooserSymmetry(form, CouplingSymmetry.Free),
            WithSubarrayWeights,
            form => data.DirectionsRepeat && !form.DirectionGains ? form with { DirectionGains = true } : null,
            form => data.DirectionsRepeat && !form.DirectionLeakage ? form with { DirectionLeakage = true } : null,
            form => !form.Drift && CanShowDrift() ? form with { Drift = true } : null,
            form => HasManyLevels ? WithMode(form, CurveMode.Detuning) : null,
            form => HasManyLevels ? WithMode(form, CurveMode.BiasOffset) : null,
            form => HasManyLevels && !form.Modes.IsEmpty ? WithMode(form, CurveMode.Curvature) : null,
            form => HasManyLevels || !data.OneDirection ? WithMode(form, CurveMode.OffState) : null,
            WithStrengthMode,
        ];

    /// <summary>The form with a node added between each two of its level curve.</summary>
    public ModelForm? FinerCurve(ModelForm form)
    {
        var mostNodes = Math.Min(data.Levels.Length, MostCurveNodes);
        var nodes = Math.Min(mostNodes, (2 * form.CurveNodes) - 1);
        return form.CurveNodes < mostNodes ? form with { CurveNodes = nodes } : null;
    }

    /// <summary>The form with coupling between near neighbours, and no symmetry assumed.</summary>
    public ModelForm? WithNearCoupling(ModelForm form, CouplingKind kind, bool waves)
    {
        // From one direction, fixed coupling is only another feeder.
        var isUnobservable = kind == CouplingKind.Fixed && data.OneDirection;
        if (AllRings == 0 || form.Coupling?.Kind == kind || isUnobservable)
        {
            return null;
        }

        var rings = Math.Min(NearRings, AllRings);
        return form with
        {
            Coupling = new CouplingForm(kind, rings, CouplingSymmetry.Free, waves && AllRings > NearRings),
        };
    }

    /// <summary>The form with coupling at every offset, with the symmetry of a rectangular grid.</summary>
    public ModelForm? WithAllCoupling(ModelForm? near)
    {
        if (near is null || AllRings <= NearRings)
        {
            return null;
        }

        var coupling = new CouplingForm(near.Coupling!.Kind, AllRings, CouplingSymmetry.Mirror, Waves: false);
        return near with { Coupling = coupling };
    }

    private static ModelForm? WithoutFarWaves(ModelForm form) =>
        form.Coupling is { Waves: true } ? form with { Coupling = form.Coupling with { Waves = false } } : null;

    private static ModelForm? WithStrengthMode(ModelForm form)
    {
        var applies = form.IsLoaded && !form.Coupling!.Structures.Contains(PairStructure.Free);
        return applies ? WithMode(form, CurveMode.Strength) : null;
    }

    private static ModelForm? WithLooserSymmetry(ModelForm form, CouplingSymmetry symmetry) =>
        symmetry > form.Coupling?.Symmetry ? WithSymmetry(form, symmetry) : null;

    private static ModelForm? WithTighterSymmetry(ModelForm form, CouplingSymmetry symmetry) =>
        symmetry < form.Coupling?.Symmetry ? WithSymmetry(form, symmetry) : null;

    private static ModelForm WithSymmetry(ModelForm form, CouplingSymmetry symmetry) =>
        form with
        {
            Coupling = form.Coupling! with { Symmetry = symmetry },
        };

    private ModelForm? WithSubarrayWeights(ModelForm form)
    {
        var applies = data.Surface.Subarrays is not null && !data.OneDirection && !form.Subarrays;
        return applies ? form with { Subarrays = true } : null;
    }

    // In a scan that visits each direction once, drift could take the place of a true change with direction.
    private bool CanShowDrift()
    {
        var consecutive = data.Samples.Zip(data.Samples.Skip(1));
        var visits = consecutive.Count(pair => pair.First.Direction != pair.Second.Direction);
        return data.OneDirection || visits >= VisitsToShowDrift * data.Directions.Length;
    }

    private ModelForm? Widen(ModelForm form, Func<int, int> widenRings)
    {
        var coupling = form.Coupling;
        if (coupling is null || coupling.Structures.Contains(PairStructure.Walls) || coupling.Rings >= AllRings)
        {
            return null;
        }

        var rings = Math.Min(AllRings, widenRings(coupling.Rings));
        return form with { Coupling = coupling with { Rings = rings, Waves = rings < AllRings } };
    }
}
