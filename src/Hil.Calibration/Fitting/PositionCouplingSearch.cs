using Hil.Calibration.Estimation;
using Hil.Calibration.Models;
using Hil.Calibration.Models.Couplings;
using Hil.Core.Surfaces.Feeds;

namespace Hil.Calibration.Fitting;

/// <summary>
/// Adds coupling that depends on where two elements are, from the fewest unknowns to the most, and only while the
/// residual still shows the need.
/// </summary>
internal sealed class PositionCouplingSearch(ModelSelector selector, PositionCouplingForms forms)
{
    // The constants were chosen by judgement. A free matrix needs about this many complex readings for each of its
    // entries.
    private const double ReadingsPerEntry = 2.5;

    // Walls include what guides do, with ten times the unknowns. They go first only if they leave this share of what
    // guides leave.
    private const double WallsAdvantage = 0.7;

    // Any structure can imitate a little of an echo, so under one it must leave no more than this share of the error.
    private const double LeftUnderEcho = 0.6;

    // The last best model whose coupling went by offset alone.
    private FittedModel? _byOffset;

    private FitData Data => selector.Best.Data;

    private bool HasPositionCoupling => selector.Best.Form.Coupling is { DependsOnPosition: true };

    private bool IsNeeded => selector.Misfit.MayDependOnPosition;

    private int ReadingsForFreeMatrix =>
        (int)(ReadingsPerEntry * Data.Elements * (Data.Elements + 1) / Data.RealsPerReading);

    /// <summary>
    /// The readings that a free matrix needs. Null unless there is misfit that it might explain, and too few readings.
    /// </summary>
    public int? ReadingsForRicherModel =>
        Data.CanValidate
        && Data.Elements <= PairBases.MaxElements
        && Data.Count < ReadingsForFreeMatrix
        && selector.Misfit.IsEvident
        && IsNeeded
            ? ReadingsForFreeMatrix
            : null;

    public void Run()
    {
        if (!HasPositionCoupling)
        {
            _byOffset = selector.Best;
        }

        // Guides have few unknowns, and can pay before any misfit shows.
        if (!IsNeeded && !selector.Best.Form.IsLoaded)
        {
            return;
        }

        AddFirstStructure();
        if (selector.Misfit.ShowsEcho && !HasPositionCoupling)
        {
            return;
        }

        selector.Grow(PositionCouplingForms.WithStrengths);
        AddIfNeeded(PairStructure.EachRowGuide);
        if (AddIfNeeded(PairStructure.Walls))
        {
            selector.Grow(PositionCouplingForms.WithStrengths);
        }

        if (Data.Count < ReadingsForFreeMatrix)
        {
            AddIfNeeded(PairStructure.WithinRows);
            selector.Grow(form => IsNeeded ? forms.HigherRank(form) : null);
        }

        // Structures that do not hold have biased the rest of the model, so a free matrix starts from before them.
        var parent = _byOffset ?? selector.Best;
        if (IsNeeded && selector.Screen(forms.WithStructure(parent.Form, PairStructure.Free), parent) is { } free)
        {
            selector.FitAndCompare(free, parent);
        }
    }

    private void AddFirstStructure()
    {
        var mostErrorLeft = selector.Misfit.ShowsEcho ? LeftUnderEcho : ModelSelector.MostErrorLeft;
        ScreenedModel? Screen(PairStructure structure) =>
            selector.Screen(forms.WithStructure(selector.Best.Form, structure), selector.Best, mostErrorLeft);
        var guides = new[] { Screen(PairStructure.RowGuides), Screen(PairStructure.ColumnGuides) }
            .OfType<ScreenedModel>()
            .MinBy(screened => screened.ErrorLeft);
        var walls = IsNeeded && Data.Surface.FeedNetwork is not RowWaveguides ? Screen(PairStructure.Walls) : null;
        var wallsAreBetter = walls?.ErrorLeft < WallsAdvantage * (guides?.ErrorLeft ?? 1);
        var first = wallsAreBetter ? walls : guides;
        if (first is not null)
        {
            selector.FitAndCompare(first, selector.Best);
        }
    }

    private bool AddIfNeeded(PairStructure structure) =>
        selector.Grow(form => IsNeeded ? forms.WithStructure(form, structure) : null);
}
