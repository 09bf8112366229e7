using Hil.Calibration.Estimation;
using Hil.Calibration.Models;
using Hil.Calibration.Models.Couplings;
using Hil.Core.Surfaces.Feeds;

namespace Hil.Calibration.Fitting;

/// <summary>
/// Adds coupling that depends on where two elements are, from the fewest unknowns to the most, and only while the
/// residual still shows the need.
/// </summary>
internal sealed class PositionSearch(ModelContest contest, ModelMoves moves)
{
    // A free matrix needs about this many complex readings for each of its entries.
    private const double ReadingsPerEntry = 2.5;

    // Walls include what guides do, with ten times the unknowns. They go first only if they leave this share of what
    // guides leave.
    private const double WallsAdvantage = 0.7;

    // Any structure can imitate a little of an echo, so under one it must leave no more than this share of the error.
    private const double LeftUnderEcho = 0.6;

    private Estimate? _byOffset;

    private FitData Data => contest.Best.Data;

    private bool IsNeeded => contest.Misfit.MayDependOnPosition;

    private int ReadingsForFreeMatrix => (int)(ReadingsPerEntry * Data.Elements * (Data.Elements + 1) / Data.Parts);

    /// <summary>Null unless there is misfit that a free matrix, with more readings, might explain.</summary>
    public int? ReadingsForRicherModel =>
        Data.CanValidate
        && Data.Elements <= PairBases.MaxElements
        && Data.Count < ReadingsForFreeMatrix
        && contest.Misfit.IsEvident
        && IsNeeded
            ? ReadingsForFreeMatrix
            : null;

    public void Run()
    {
        _byOffset = contest.Best.Form.Coupling is { DependsOnPosition: true } ? _byOffset : contest.Best;

        // Guides have few unknowns, and can pay before any misfit shows.
        if (!IsNeeded && !contest.Best.Form.IsLoaded)
        {
            return;
        }

        AddFirstStructure();
        if (contest.Misfit.ShowsEcho && contest.Best.Form.Coupling is not { DependsOnPosition: true })
        {
            return;
        }
        contest.Grow(ModelMoves.WithStrengths);
        AddIfNeeded(PairStructure.EachRowGuide);
        if (AddIfNeeded(PairStructure.Walls))
        {
            contest.Grow(ModelMoves.WithStrengths);
        }

        if (Data.Count < ReadingsForFreeMatrix)
        {
            AddIfNeeded(PairStructure.WithinRows);
            contest.Grow(form => IsNeeded ? moves.HigherRank(form) : null);
        }

        // Structures that do not hold have bent the rest of the model, so a free matrix starts from before them.
        var parent = _byOffset ?? contest.Best;
        if (IsNeeded && contest.Screen(moves.WithStructure(parent.Form, PairStructure.Free), parent) is { } free)
        {
            contest.Challenge(free, parent);
        }
    }

    private void AddFirstStructure()
    {
        var needed = contest.Misfit.ShowsEcho ? LeftUnderEcho : ModelContest.LeastGain;
        Preview? Screen(PairStructure structure) =>
            contest.Screen(moves.WithStructure(contest.Best.Form, structure), contest.Best, needed);
        var guides = new[] { Screen(PairStructure.RowGuides), Screen(PairStructure.ColumnGuides) }
            .OfType<Preview>()
            .MinBy(preview => preview.ErrorLeft);
        var walls = IsNeeded && Data.Surface.FeedNetwork is not RowWaveguides ? Screen(PairStructure.Walls) : null;
        if ((walls?.ErrorLeft < WallsAdvantage * (guides?.ErrorLeft ?? 1) ? walls : guides) is { } first)
        {
            contest.Challenge(first, contest.Best);
        }
    }

    private bool AddIfNeeded(PairStructure structure) =>
        contest.Grow(form => IsNeeded ? moves.WithStructure(form, structure) : null);
}
