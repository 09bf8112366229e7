using Hil.Calibration.Estimation;
using Hil.Calibration.Faults;
using Hil.Calibration.Models;
using Hil.Calibration.Ranges;
using Hil.Core.Responses;

namespace Hil.Calibration.Fitting;

/// <summary>Stepwise model selection. It adds one effect at a time while validation clearly improves, then drops whatever is no longer needed. Faults of the bench are tried before the physics that could imitate them.</summary>
/// <param name="referenceNoise">The scatter of a bench's reference readings, in the fit's unit.</param>
internal sealed class ModelSearch(Estimate first, Estimator estimator, double? referenceNoise)
{
    // All constants here were chosen by judgement.
private const int MostPasses = 6;

// A kind of coupling is fitted when its screening leaves at most this ratio of the best kind's error, plus a margin.
private const double CloseKindRatio = 1.5;
private const double CloseKindMargin = 0.02;

// Coupling at every offset is preferred when it leaves less than this share of what near coupling leaves.
private const double FarCouplingShare = 0.8;

    // A fault of the bench or the range that explains this share of the residual is fitted before any coupling.
    private const double DominantShare = 0.3;

    // A model with steps of more work than this is refined only while it shows misfit.
    private const double CostlyStep = 1.5e10;

    private readonly FitData _data = first.Data;
    private readonly ModelMoves _forms = new(first.Data);
    private readonly FaultSearch _faults = new(estimator);

    public ModelContest Contest { get; } = new(first, estimator, referenceNoise);

    private Estimate Best => Contest.Best;

    public PositionSearch Positions => field ??= new(Contest, new PositionCouplingForms(_data, _forms));

    public void Run(bool quick)
    {
        if (!_data.CanValidate)
        {
            return;
        }

        Contest.Record(Best, keep: true);
        Contest.Grow(_forms.FinerCurve);
        TryBench(DominantShare);
        TryRange(always: false, 1 - DominantShare);
        TryCoupling(quick);
        FindFaults();
        TryBench(0);
        TryRange(always: false);
        if (!quick)
        {
            Refine();
        }

        FinishRange();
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

            if (IsCostlyAndAdequate())
{
return;
}

GrowInOrder(_forms.Larger());
            TryCoupling(quick: false);
            FindFaults();
            var gainedLittle = Best.ValidationError > before.ValidationError / 2;
if (gainedLittle)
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

    private bool IsCostlyAndAdequate() => Estimator.StepWork(Best.Model.Layout) > CostlyStep && Best.Form.Coupling is { DependsOnPosition: true } && !Contest.Misfit.IsEvident && !BenchSuspects.SuggestRange(Best);

// The most promising effect goes first, so that a lesser one is not made to imitate it.
    private void GrowInOrder(IEnumerable<Func<ModelForm, ModelForm?>> changes)
    {
        var parent = Best;
        var promising = changes
            .Select(change => (Change: change, Screened: Contest.Screen(change(parent.Form))))
            .Where(entry => entry.Screened is not null);
        foreach (var (change, screened) in promising.OrderBy(entry => entry.Screened!.ErrorLeft).ToList())
        {
            Contest.Grow(change, Best == parent ? screened : null);
        }
    }

    // Both kinds start from the same model, since either could partly imitate the other.
    private void TryCoupling(bool quick)
    {
        var parent = Best;
        if (parent.Form.Coupling is { DependsOnPosition: true })
        {
            return;
        }

        CouplingKind[] kinds = quick ? [CouplingKind.Fixed] : Enum.GetValues<CouplingKind>();
        var screenedKinds = kinds
            .Select(kind => FirstCoupling(kind, quick))
            .OfType<Preview>()
            .OrderBy(screened => screened.ErrorLeft)
            .ToList();
        bool IsCloseToBest(Preview screened) => screened.ErrorLeft < (CloseKindRatio * screenedKinds[0].ErrorLeft) + CloseKindMargin;
foreach (var screened in screenedKinds.Where(IsCloseToBest))
        {
            Contest.Challenge(screened, parent);
        }
    }

    // Strong coupling that reaches far would be taken for the wrong kind if only near offsets were offered.
    private Preview? FirstCoupling(CouplingKind kind, bool quick)
    {
        var form = _forms.Couple(Best.Form, kind, waves: !quick);
        var near = Contest.Screen(form);
        var mayReachFar = !quick && (near is not null || Best.Form.Coupling is { Rings: > 2 });
        var all = mayReachFar ? Contest.Screen(_forms.CoupleAll(form)) : null;
        return all?.ErrorLeft < FarCouplingShare * (near?.ErrorLeft ?? 1) ? all : near;
    }

    private void FindFaults()
    {
        if (_faults.Revise(Best) is { } revised)
        {
            Contest.Record(revised, !Best.ClearlyBeats(revised));
        }
    }

    // Fits each effect of the bench that seems to explain more than this share of the residual.
    private void TryBench(double leastShare)
    {
    foreach (var term in Enum.GetValues<BenchTerm>())
    {
    if (Best.Form.Bench.Contains(term) || !BenchSuspects.Suggest(Best, term, leastShare))
    {
    continue;
    }

    if (Contest.Screen(Best.Form with { Bench = Best.Form.Bench.Add(term) }) is { } screened)
    {
    var estimate = Contest.Fit(screened, Best);
    var isCompression = term == BenchTerm.Compression;
    var keep = estimate.ClearlyBeats(Best) && (!isCompression || BenchSuspects.IsCompression(estimate, Best));
    Contest.Record(estimate, keep);
    }
    }
    }

    // All terms are fitted together, since each can partly stand in for another, and those that do not show are then
    // dropped.
    private void TryRange(bool always, double mostErrorLeft = ModelContest.LeastGain)
    {
        var all = RangeTerms.ShownBy(_data);
        if (all.IsSubsetOf(Best.Form.Range) || !(always || BenchSuspects.SuggestRange(Best)))
        {
            KeepSignificantRange();
            return;
        }

        if (Contest.Screen(Best.Form with { Range = all }, Best, mostErrorLeft) is { } screened)
        {
            var estimate = WithSignificantRange(Contest.Fit(screened, Best));
            Contest.Record(estimate, estimate.ClearlyBeats(Best));
        }
    }

    private Estimate WithSignificantRange(Estimate estimate)
    {
    if (estimate.Form.Range.IsEmpty)
    {
    return estimate;
    }

    var misfit = estimate == Best ? Contest.Misfit : Contest.MisfitOf(estimate);
    var significant = RangeSelection.Significant(estimate, misfit);
    if (significant.SetEquals(estimate.Form.Range))
    {
    return estimate;
    }

    return estimator.Fit(estimate.Model.As(estimate.Form with { Range = significant }), estimate.Noise);
    }

    private void KeepSignificantRange()
    {
        var pruned = WithSignificantRange(Best);
if (pruned != Best)
        {
            Contest.Record(pruned, keep: true);
        }
    }

    // The far field depends on a near source's distance and pattern, so the uncertainty of those must be part of the final
    // model.
    private void FinishRange()
    {
        KeepSignificantRange();
        var alwaysKept = RangeTerms.ShownBy(_data).Where(term => term.StaysInDoubt()).ToArray();
        if (!Best.Form.Range.IsSupersetOf(alwaysKept))
        {
            var start = Best.Model.As(Best.Form with { Range = Best.Form.Range.Union(alwaysKept) });
Contest.Record(estimator.Fit(start, Best.Noise), keep: true);
        }
    }
}
