using Hil.Calibration.Estimation;
using Hil.Calibration.Faults;
using Hil.Calibration.Models;
using Hil.Calibration.Ranges;
using Hil.Core.Responses;

namespace Hil.Calibration.Fitting;

/// <summary>
/// Adds one effect at a time while validation clearly improves, then drops whatever is no longer needed. Faults of the
/// bench are tried before the physics that could imitate them.
/// </summary>
/// <param name="referenceNoise">The scatter of a bench's reference readings, in the fit's unit.</param>
internal sealed class ModelSearch(Estimate first, Estimator estimator, double? referenceNoise)
{
    private const int MostPasses = 6;

    // A fault of the bench or the range that explains this share of the residual is fitted before any coupling.
    private const double DominantShare = 0.3;

    // A model with steps of more work than this is refined only while it shows misfit.
    private const double CostlyStep = 1.5e10;

    private readonly FitData _data = first.Data;
    private readonly ModelMoves _moves = new(first.Data);
    private readonly FaultSearch _faults = new(estimator);

    public ModelContest Contest { get; } = new(first, estimator, referenceNoise);

    private Estimate Best => Contest.Best;

    public PositionSearch Positions => field ??= new(Contest, _moves);

    public void Run(bool quick)
    {
        if (!_data.CanValidate)
        {
            return;
        }

        Contest.Record(Best, keep: true);
        Contest.Grow(_moves.FinerCurve);
        TryBench(DominantShare);
        TryRange(always: false, 1 - DominantShare);
        Couple(quick);
        FindFaults();
        TryBench(0);
        TryRange(always: false);
        if (!quick)
        {
            Refine();
        }

        SettleRange();
    }

    private void Refine()
    {
        Contest.Shrink(ModelMoves.Tighter());
        for (var pass = 0; pass < MostPasses; pass++)
        {
            var before = Best;
            TryBench(0);
            TryRange(always: true);
            if (Contest.Misfit.IsMostlyPairwise)
            {
                Positions.Run();
            }

            if (
                Estimator.StepWork(Best.Model.Layout) > CostlyStep
                && Best.Form.Coupling is { DependsOnPosition: true }
                && !Contest.Misfit.IsEvident
                && !BenchSuspects.SuggestRange(Best)
            )
            {
                return;
            }

            GrowInOrder(_moves.Larger());
            Couple(quick: false);
            FindFaults();
            if (Best.ValidationError > before.ValidationError / 2)
            {
                Positions.Run();
            }

            Contest.Shrink(ModelMoves.Smaller(Best.Form));
            if (!Best.ClearlyBeats(before))
            {
                return;
            }
        }
    }

    // The most promising effect goes first, so that a lesser one is not made to imitate it.
    private void GrowInOrder(IEnumerable<Func<ModelForm, ModelForm?>> moves)
    {
        var parent = Best;
        var promising = moves
            .Select(move => (Move: move, Preview: Contest.Screen(move(parent.Form))))
            .Where(entry => entry.Preview is not null);
        foreach (var (move, preview) in promising.OrderBy(entry => entry.Preview!.ErrorLeft).ToList())
        {
            Contest.Grow(move, Best == parent ? preview : null);
        }
    }

    // Both kinds start from the same model, since either could partly imitate the other.
    private void Couple(bool quick)
    {
        var parent = Best;
        if (parent.Form.Coupling is { DependsOnPosition: true })
        {
            return;
        }

        CouplingKind[] kinds = quick ? [CouplingKind.Fixed] : Enum.GetValues<CouplingKind>();
        var previews = kinds
            .Select(kind => FirstCoupling(kind, quick))
            .OfType<Preview>()
            .OrderBy(preview => preview.ErrorLeft)
            .ToList();
        foreach (var preview in previews.Where(preview => preview.ErrorLeft < (1.5 * previews[0].ErrorLeft) + 0.02))
        {
            Contest.Challenge(preview, parent);
        }
    }

    // Strong coupling that reaches far would be taken for the wrong kind if only near offsets were offered.
    private Preview? FirstCoupling(CouplingKind kind, bool quick)
    {
        var form = _moves.Couple(Best.Form, kind, waves: !quick);
        var near = Contest.Screen(form);
        var mayReachFar = !quick && (near is not null || Best.Form.Coupling is { Rings: > 2 });
        var all = mayReachFar ? Contest.Screen(_moves.CoupleAll(form)) : null;
        return all?.ErrorLeft < 0.8 * (near?.ErrorLeft ?? 1) ? all : near;
    }

    private void FindFaults()
    {
        if (_faults.Revise(Best) is { } revised)
        {
            Contest.Record(revised, !Best.ClearlyBeats(revised));
        }
    }

    private void TryBench(double leastShare)
    {
        foreach (
            var term in Enum.GetValues<BenchTerm>()
                .Where(term => !Best.Form.Bench.Contains(term) && BenchSuspects.Suggest(Best, term, leastShare))
        )
        {
            if (Contest.Screen(Best.Form with { Bench = Best.Form.Bench.Add(term) }) is { } preview)
            {
                var estimate = Contest.Fit(preview, Best);
                Contest.Record(
                    estimate,
                    estimate.ClearlyBeats(Best)
                        && (term != BenchTerm.Compression || BenchSuspects.IsCompression(estimate, Best))
                );
            }
        }
    }

    // All terms are fitted together, since each can partly stand in for another, and those that do not show are then
    // dropped.
    private void TryRange(bool always, double needed = ModelContest.LeastGain)
    {
        var all = RangeTerms.ShownBy(_data);
        if (all.IsSubsetOf(Best.Form.Range) || !(always || BenchSuspects.SuggestRange(Best)))
        {
            KeepSignificantRange();
            return;
        }

        if (Contest.Screen(Best.Form with { Range = all }, Best, needed) is { } preview)
        {
            var estimate = WithSignificantRange(Contest.Fit(preview, Best));
            Contest.Record(estimate, estimate.ClearlyBeats(Best));
        }
    }

    private Estimate WithSignificantRange(Estimate estimate)
    {
        var shown = estimate.Form.Range.IsEmpty
            ? []
            : RangeSelection.Significant(estimate, estimate == Best ? Contest.Misfit : Contest.MisfitOf(estimate));
        return shown.SetEquals(estimate.Form.Range)
            ? estimate
            : estimator.Fit(estimate.Model.As(estimate.Form with { Range = shown }), estimate.Noise);
    }

    private void KeepSignificantRange()
    {
        if (WithSignificantRange(Best) is var pruned && pruned != Best)
        {
            Contest.Record(pruned, keep: true);
        }
    }

    // The far field depends on a near source's distance and pattern, so the doubt in those must be part of the final
    // model.
    private void SettleRange()
    {
        KeepSignificantRange();
        var inDoubt = RangeTerms.ShownBy(_data).Where(term => term.StaysInDoubt()).ToArray();
        if (!Best.Form.Range.IsSupersetOf(inDoubt))
        {
            Contest.Record(
                estimator.Fit(Best.Model.As(Best.Form with { Range = Best.Form.Range.Union(inDoubt) }), Best.Noise),
                keep: true
            );
        }
    }
}
