using Hil.Calibration.Models;
using Hil.Calibration.Models.Couplings;
using Hil.Core.Responses;

namespace Hil.Calibration.Fitting;

/// <summary>The steps from a model to its neighbours. A step gives null where it does not apply.</summary>
internal sealed class ModelMoves(FitData data)
{
    private const int MostCurveNodes = 129;
    private const int RingsOffAGrid = 8;
    private const int FirstRank = 4;

    // In a scan that visits each direction once, drift could take the place of a true change with direction.
    private bool TimeShows =>
        data.OneDirection
        || data.Samples.Zip(data.Samples.Skip(1)).Count(pair => pair.First.Direction != pair.Second.Direction)
            >= 3 * data.Directions.Length;

    private int AllRings
    {
        get
        {
            if (data.Surface.Layout.ElementGrid is { } grid)
            {
                return Math.Max(grid.Columns, grid.Rows) - 1;
            }

            return data.Elements is 1 or > PairBases.MaxElements
                ? 0
                : Math.Min(
                    RingsOffAGrid,
                    (int)
                        Math.Ceiling(
                            Math.Max(data.Surface.Aperture.Width, data.Surface.Aperture.Height)
                                / data.Surface.Layout.Spacing
                        )
                );
        }
    }

    public ModelForm? FinerCurve(ModelForm form) =>
        Math.Min(data.Levels.Length, MostCurveNodes) is var most && form.CurveNodes < most
            ? form with
            {
                CurveNodes = Math.Min(most, (2 * form.CurveNodes) - 1),
            }
            : null;

    /// <summary>
    /// Near coupling with no symmetry assumed. From one direction, fixed coupling is only another feeder.
    /// </summary>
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
            form =>
                data.Surface.Subarrays is not null && !data.OneDirection && !form.Subarrays
                    ? form with
                    {
                        Subarrays = true,
                    }
                    : null,
            form => data.DirectionsRepeat && !form.DirectionGains ? form with { DirectionGains = true } : null,
            form => data.DirectionsRepeat && !form.DirectionLeakage ? form with { DirectionLeakage = true } : null,
            form => !form.Drift && TimeShows ? form with { Drift = true } : null,
            form => data.Levels.Length > 2 ? WithMode(form, CurveMode.Detuning) : null,
            form => data.Levels.Length > 2 ? WithMode(form, CurveMode.BiasOffset) : null,
            form => data.Levels.Length > 2 && !form.Modes.IsEmpty ? WithMode(form, CurveMode.Curvature) : null,
            form => data.Levels.Length > 2 || !data.OneDirection ? WithMode(form, CurveMode.OffState) : null,
            form =>
                form.IsLoaded && !form.Coupling!.Structures.Contains(PairStructure.Free)
                    ? WithMode(form, CurveMode.Strength)
                    : null,
        ];

    /// <summary>
    /// Loaded coupling with one more structure. Null where the layout has no such structure, or the model has it
    /// already.
    /// </summary>
    public ModelForm? WithStructure(ModelForm form, PairStructure structure)
    {
        if (
            Loaded(form) is not { } coupling
            || coupling.Structures.Contains(structure)
            || coupling.Structures.Contains(PairStructure.Free)
        )
        {
            return null;
        }

        // A structure must tie many pairs together to be worth its name, which it does only on a regular layout.
        bool TiesPairs() =>
            data.PairBases.Of(structure) is var basis && basis.Count > 0 && 3 * basis.Count <= 2 * basis.EntryCount;
        var applies = structure switch
        {
            PairStructure.RowGuides
            or PairStructure.ColumnGuides when coupling.Structures.Contains(PairStructure.Walls) => false,
            PairStructure.EachRowGuide or PairStructure.WithinRows => coupling.Structures.Contains(
                PairStructure.RowGuides
            )
                && data.PairBases.Of(PairStructure.EachRowGuide).Count
                    > data.PairBases.Of(PairStructure.RowGuides).Count,

            _ => structure == PairStructure.Free || TiesPairs(),
        };

        if (structure == PairStructure.Free)
        {
            // Its diagonal is each element's strength, and it is reciprocal, so the rest must leave those to it.
            // Elements that looked dead without it get another chance.
            var symmetry =
                coupling.Symmetry == CouplingSymmetry.Radial ? CouplingSymmetry.Radial : CouplingSymmetry.Mirror;
            var rest = WithOwnElements(form) with
            {
                Bench = form.Bench.Remove(BenchTerm.SupplySag),
                Held = form.Held.Clear(),
            };
            return rest with
            {
                Modes = rest.Modes.Remove(CurveMode.Strength),
                Coupling = coupling with { Structures = [structure], Symmetry = symmetry, Rank = 0, Scaled = false },
            };
        }

        return applies
            ? WithOwnElements(form) with
            {
                Coupling = coupling with { Structures = coupling.Structures.Add(structure) },
            }
            : null;
    }

    public static ModelForm? WithStrengths(ModelForm form) =>
        form.Coupling is { Scaled: false, Structures.IsEmpty: false } coupling
        && !coupling.Structures.Contains(PairStructure.Free)
            ? form with
            {
                Coupling = coupling with { Scaled = true },
            }
            : null;

    /// <summary>Up to a quarter of the elements, beyond which a free matrix has hardly more unknowns.</summary>
    public ModelForm? HigherRank(ModelForm form) =>
        Loaded(form) is { } coupling
        && Math.Max(FirstRank, 2 * coupling.Rank) is var rank
        && 4 * rank <= data.Elements
        && !coupling.Structures.Contains(PairStructure.Free)
            ? WithOwnElements(form) with
            {
                Coupling = coupling with { Rank = rank },
            }
            : null;

    public static IEnumerable<Func<ModelForm, ModelForm?>> Smaller(ModelForm largest) =>
        [
            form => form.DirectionLeakage ? form with { DirectionLeakage = false } : null,
            form => form.DirectionGains ? form with { DirectionGains = false } : null,
            form => form.Drift ? form with { Drift = false } : null,
            .. largest.Bench.Select(term => new Func<ModelForm, ModelForm?>(form =>
                form with
                {
                    Bench = form.Bench.Remove(term),
                }
            )),
            .. largest.Modes.Select(mode => new Func<ModelForm, ModelForm?>(form =>
                form with
                {
                    Modes = form.Modes.Remove(mode),
                }
            )),
            form =>
                form.Coupling is { Waves: true } ? form with { Coupling = form.Coupling with { Waves = false } } : null,
            .. Tighter(),
        ];

    public static IEnumerable<Func<ModelForm, ModelForm?>> Tighter() =>
        [
            form => WithSymmetry(form, CouplingSymmetry.Mirror, looser: false),
            form =>
                WithSymmetry(
                    form,
                    form.Coupling?.Symmetry == CouplingSymmetry.Mirror
                        ? CouplingSymmetry.Radial
                        : CouplingSymmetry.Reciprocal,
                    looser: false
                ),
        ];

    // Where elements load their feed, how strongly each scatters when on and off matters as much as where it is.
    private ModelForm WithOwnElements(ModelForm form)
    {
        var withStrength = WithMode(form, CurveMode.Strength) ?? form;
        return (data.OneDirection ? null : WithMode(withStrength, CurveMode.OffState)) ?? withStrength;
    }

    private CouplingForm? Loaded(ModelForm form) =>
        data.Elements > PairBases.MaxElements
            ? null
            : (form.IsLoaded ? form : Couple(form, CouplingKind.PatternDependent, waves: true))?.Coupling;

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
        form.Coupling is { } coupling
        && !coupling.Structures.Contains(PairStructure.Walls)
        && coupling.Rings < AllRings
        && Math.Min(AllRings, rings(coupling.Rings)) is var wider
            ? form with
            {
                Coupling = coupling with { Rings = wider, Waves = wider < AllRings },
            }
            : null;
}
