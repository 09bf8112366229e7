using Hil.Calibration.Models;
using Hil.Core.Responses;

namespace Hil.Calibration.Fitting;

/// <summary>The steps from a model to its neighbours. A step gives null where it does not apply.</summary>
internal sealed class ModelMoves(FitData data)
{
    private const int MostCurveNodes = 129;

    /// <summary>A handful of readings at each direction would fill a table of directions and validate nothing.</summary>
    public bool DirectionsRepeat => !data.OneDirection && data.Count >= 6 * data.Directions.Length;

    // In a scan that visits each direction once, drift could take the place of a true change with direction.
    private bool TimeShows =>
        data.OneDirection
        || data.Samples.Zip(data.Samples.Skip(1)).Count(pair => pair.First.Direction != pair.Second.Direction) >= 3 * data.Directions.Length;

    private int AllRings => Math.Max(data.Surface.Columns, data.Surface.Rows) - 1;

    public ModelForm? FinerCurve(ModelForm form) =>
        Math.Min(data.Levels.Length, MostCurveNodes) is var most && form.CurveNodes < most
            ? form with
            {
                CurveNodes = Math.Min(most, (2 * form.CurveNodes) - 1),
            }
            : null;

    /// <summary>Near coupling with no symmetry assumed. From one direction, fixed coupling is only another feeder.</summary>
    public ModelForm? Couple(ModelForm form, CouplingKind kind, bool waves) =>
        AllRings == 0 || form.Coupling?.Kind == kind || (kind == CouplingKind.Fixed && data.OneDirection)
            ? null
            : form with
            {
                Coupling = new CouplingForm(kind, Math.Min(2, AllRings), CouplingSymmetry.Free, waves && AllRings > 2),
            };

    /// <summary>Coupling at every offset, with the symmetry of a rectangular grid.</summary>
    public ModelForm? CoupleAll(ModelForm? near) =>
        near is null || AllRings <= 2
            ? null
            : near with
            {
                Coupling = new CouplingForm(near.Coupling!.Kind, AllRings, CouplingSymmetry.Mirror, Waves: false),
            };

    public IEnumerable<Func<ModelForm, ModelForm?>> Larger() =>
        [
            FinerCurve,
            form => Widen(form, rings => 2 * rings),
            form => Widen(form, _ => AllRings),
            form => WithSymmetry(form, CouplingSymmetry.Mirror, looser: true),
            form => WithSymmetry(form, CouplingSymmetry.Reciprocal, looser: true),
            form => WithSymmetry(form, CouplingSymmetry.Free, looser: true),
            form => DirectionsRepeat && !form.DirectionGains ? form with { DirectionGains = true } : null,
            form => DirectionsRepeat && !form.DirectionLeakage ? form with { DirectionLeakage = true } : null,
            form => !form.Drift && TimeShows ? form with { Drift = true } : null,
            form => data.Levels.Length > 2 ? WithMode(form, CurveMode.Detuning) : null,
            form => data.Levels.Length > 2 ? WithMode(form, CurveMode.BiasOffset) : null,
            form => data.Levels.Length > 2 && !form.Modes.IsEmpty ? WithMode(form, CurveMode.Curvature) : null,
            form => data.Levels.Length > 2 || !data.OneDirection ? WithMode(form, CurveMode.OffState) : null,
            form => form.IsLoaded ? WithMode(form, CurveMode.Strength) : null,
        ];

    public static IEnumerable<Func<ModelForm, ModelForm?>> Smaller(ModelForm largest) =>
        [
            form => form.DirectionLeakage ? form with { DirectionLeakage = false } : null,
            form => form.DirectionGains ? form with { DirectionGains = false } : null,
            form => form.Drift ? form with { Drift = false } : null,
            .. largest.Modes.Select(mode => new Func<ModelForm, ModelForm?>(form => form with { Modes = form.Modes.Remove(mode) })),
            form => form.Coupling is { Waves: true } ? form with { Coupling = form.Coupling with { Waves = false } } : null,
            .. Tighter(),
        ];

    public static IEnumerable<Func<ModelForm, ModelForm?>> Tighter() =>
        [
            form => WithSymmetry(form, CouplingSymmetry.Mirror, looser: false),
            form =>
                WithSymmetry(
                    form,
                    form.Coupling?.Symmetry == CouplingSymmetry.Mirror ? CouplingSymmetry.Radial : CouplingSymmetry.Reciprocal,
                    looser: false
                ),
        ];

    private static ModelForm? WithSymmetry(ModelForm form, CouplingSymmetry symmetry, bool looser) =>
        (looser ? symmetry > form.Coupling?.Symmetry : symmetry < form.Coupling?.Symmetry)
            ? form with
            {
                Coupling = form.Coupling! with { Symmetry = symmetry },
            }
            : null;

    private static ModelForm? WithMode(ModelForm form, CurveMode mode) =>
        form.Modes.Contains(mode) ? null : form with { Modes = form.Modes.Add(mode) };

    private ModelForm? Widen(ModelForm form, Func<int, int> rings) =>
        form.Coupling is { } coupling && coupling.Rings < AllRings && Math.Min(AllRings, rings(coupling.Rings)) is var wider
            ? form with
            {
                Coupling = coupling with { Rings = wider, Waves = wider < AllRings },
            }
            : null;
}
