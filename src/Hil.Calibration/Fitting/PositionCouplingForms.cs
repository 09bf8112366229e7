using Hil.Calibration.Models;
using Hil.Calibration.Models.Couplings;
using Hil.Core.Responses;

namespace Hil.Calibration.Fitting;

/// <summary>
/// The changes of form that add pattern-dependent coupling which depends on where two elements are, and not only on
/// their offset. A change returns null where it does not apply.
/// </summary>
internal sealed class PositionCouplingForms(FitData data, ModelFormChanges byOffset)
{
    private const int FirstRank = 4;

    // Beyond a rank of a quarter of the elements, a free matrix has hardly more unknowns.
    private const int ElementsPerRank = 4;

    /// <summary>The form in which each element couples to the guides or the plate with a strength of its own.</summary>
    public static ModelForm? WithStrengths(ModelForm form)
    {
        if (form.Coupling is not { Scaled: false, Structures.IsEmpty: false } coupling || IsFree(coupling))
        {
            return null;
        }

        return form with
        {
            Coupling = coupling with { Scaled = true },
        };
    }

    /// <summary>
    /// The form with one more structure. Null where the layout has no such structure, or the model has it already.
    /// </summary>
    public ModelForm? WithStructure(ModelForm form, PairStructure structure)
    {
        if (LoadedCoupling(form) is not { } coupling || coupling.Structures.Contains(structure) || IsFree(coupling))
        {
            return null;
        }

        if (structure == PairStructure.Free)
        {
            return WithFreeMatrix(form, coupling);
        }

        if (!Applies(structure, coupling))
        {
            return null;
        }

        var extended = coupling with { Structures = coupling.Structures.Add(structure) };
        return WithElementModes(form) with { Coupling = extended };
    }

    /// <summary>The form with a low-rank part of twice the rank.</summary>
    public ModelForm? HigherRank(ModelForm form)
    {
        if (LoadedCoupling(form) is not { } coupling || IsFree(coupling))
        {
            return null;
        }

        var rank = Math.Max(FirstRank, 2 * coupling.Rank);
        if (ElementsPerRank * rank > data.Elements)
        {
            return null;
        }

        return WithElementModes(form) with
        {
            Coupling = coupling with { Rank = rank },
        };
    }

    private static bool IsFree(CouplingForm coupling) => coupling.Structures.Contains(PairStructure.Free);

    private bool Applies(PairStructure structure, CouplingForm coupling)
    {
        var bases = data.PairBases;
        if (structure is PairStructure.EachRowGuide or PairStructure.WithinRows)
        {
            return coupling.Structures.Contains(PairStructure.RowGuides)
                && bases.Of(PairStructure.EachRowGuide).Count > bases.Of(PairStructure.RowGuides).Count;
        }

        var isGuide = structure is PairStructure.RowGuides or PairStructure.ColumnGuides;
        if (isGuide && coupling.Structures.Contains(PairStructure.Walls))
        {
            return false;
        }

        // A structure is useful with at most two unknowns for three pairs, which holds only on a regular layout.
        var basis = bases.Of(structure);
        return basis.Count > 0 && 3 * basis.Count <= 2 * basis.EntryCount;
    }

    // A free matrix is reciprocal and its diagonal is each element's strength, so the rest must leave those to it.
    // Elements that looked dead without it are released.
    private ModelForm WithFreeMatrix(ModelForm form, CouplingForm coupling)
    {
        var symmetry = coupling.Symmetry == CouplingSymmetry.Radial ? CouplingSymmetry.Radial : CouplingSymmetry.Mirror;
        return form with
        {
            Bench = form.Bench.Remove(BenchTerm.SupplySag),
            HeldLevels = form.HeldLevels.Clear(),
            Modes = WithElementModes(form).Modes.Remove(CurveMode.Strength),
            Coupling = coupling with
            {
                Structures = [PairStructure.Free],
                Symmetry = symmetry,
                Rank = 0,
                Scaled = false,
            },
        };
    }

    // Where elements load their feed, how strongly each scatters when on and off matters as much as where it is.
    private ModelForm WithElementModes(ModelForm form)
    {
        var withStrength = ModelFormChanges.WithMode(form, CurveMode.Strength) ?? form;
        if (data.OneDirection)
        {
            return withStrength;
        }

        return ModelFormChanges.WithMode(withStrength, CurveMode.OffState) ?? withStrength;
    }

    // The form's pattern-dependent coupling, or the simplest such coupling if it has none.
    private CouplingForm? LoadedCoupling(ModelForm form)
    {
        if (data.Elements > PairBases.MaxElements)
        {
            return null;
        }

        var loaded = form.IsLoaded ? form : byOffset.WithNearCoupling(form, CouplingKind.PatternDependent, waves: true);
        return loaded?.Coupling;
    }
}
