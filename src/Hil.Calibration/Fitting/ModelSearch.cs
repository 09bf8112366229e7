using Hil.Calibration.Estimation;
using Hil.Calibration.Faults;
using Hil.Calibration.Models;
using Hil.Calibration.Ranges;
using Hil.Core.Responses;

namespace Hil.Calibration.Fitting;

/// <summary>
/// Stepwise model selection. It adds one effect at a time while validation clearly improves, then drops whatever is no
/// longer needed. Faults of the bench are tried before the physics that could imitate them.
/// </summary>
/// <param name="referenceNoise">The scatter of a bench's reference readings, in the fit's unit.</param>
internal sealed class ModelSearch(FittedModel first, ModelFitter fitter, double? referenceNoise)
{
    // All constants here were chosen by judgement.
    private const int MostPasses = 6;

    // A kind of coupling is fitted when its screening leaves at most this ratio of the best kind's error, plus a
    // margin.
    private const double CloseKindRatio = 1.5;
    private const double CloseKindMargin = 0.02;

    // Coupling at every offset is preferred when it leaves less than this share of what near coupling leaves.
    private const double FarCouplingShare = 0.8;

    // A fault of the bench or the range that explains this share of the residual is fitted before any coupling.
    private const double DominantShare = 0.3;

    // A model with steps of more work than this is refined only while it shows misfit.
    private const double CostlyStep = 1.5e10;

    private readonly FitData _data = first.Data;
    private readonly ModelFormChanges _forms = new(first.Data);
    private readonly FaultyElementSearch _faults = new(fitter);

    public ModelSelector Selector { get; } = new(first, fitter, referenceNoise);

    private FittedModel Best => Selector.Best;

    public PositionCouplingSearch PositionCoupling => field ??= new(Selector, new PositionCouplingForms(_data, _forms));

    public void Run(bool quick)
    {
        if (!_data.CanValidate)
        {
            return;
        }

        Selector.Record(Best, keep: true);
        Selector.Grow(_forms.FinerCurve);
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
        Selector.Shrink(ModelFormChanges.Tighter());
        for (var pass = 0; pass < MostPasses; pass++)
        {
            var before = Best;
            TryBench(0);
            TryRange(always: true);
            if (Selector.Misfit.IsMostlyPairwise)
            {
                PositionCoupling.Run();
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
                PositionCoupling.Run();
            }

            Selector.Shrink(ModelFormChanges.Smaller(Best.Form));
            if (!Best.ClearlyBeats(before))
            {
                return;
            }
        }
    }

    private bool IsCostlyAndAdequate() =>
        ModelFitter.StepWork(Best.Model.Layout) > CostlyStep
        && Best.Form.Coupling is { DependsOnPosition: true }
        && !Selector.Misfit.IsEvident
        && !BenchFaultScreening.SuggestsRangeError(Best);

    // The most promising effect goes first, so that a lesser one is not made to imitate it.
    private void GrowInOrder(IEnumerable<Func<ModelForm, ModelForm?>> changes)
    {
        var parent = Best;
        var promising = changes
            .Select(change => (Change: change, Screened: Selector.Screen(change(parent.Form))))
            .Where(entry => entry.Screened is not null);
        foreach (var (change, screened) in promising.OrderBy(entry => entry.Screened!.ErrorLeft).ToList())
        {
            Selector.Grow(change, Best == parent ? screened : null);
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
            .OfType<ScreenedModel>()
            .OrderBy(screened => screened.ErrorLeft)
            .ToList();
        bool IsCloseToBest(ScreenedModel screened) =>
            screened.ErrorLeft < (CloseKindRatio * screenedKinds[0].ErrorLeft) + CloseKindMargin;
        foreach (var screened in screenedKinds.Where(IsCloseToBest))
        {
            Selector.FitAndCompare(screened, parent);
        }
    }

    // Strong coupling that reaches far would be taken for the wrong kind if only near offsets were offered.
    private ScreenedModel? FirstCoupling(CouplingKind kind, bool quick)
    {
        var form = _forms.WithNearCoupling(Best.Form, kind, waves: !quick);
        var near = Selector.Screen(form);
        var mayReachFar = !quick && (near is not null || Best.Form.Coupling is { Rings: > 2 });
        var all = mayReachFar ? Selector.Screen(_forms.WithAllCoupling(form)) : null;
        return all?.ErrorLeft < FarCouplingShare * (near?.ErrorLeft ?? 1) ? all : near;
    }

    private void FindFaults()
    {
        if (_faults.Revise(Best) is { } revised)
        {
            Selector.Record(revised, !Best.ClearlyBeats(revised));
        }
    }

    // Fits each effect of the bench that seems to explain more than this share of the residual.
    private void TryBench(double leastShare)
    {
        foreach (var term in Enum.GetValues<BenchTerm>())
        {
            if (Best.Form.Bench.Contains(term) || !BenchFaultScreening.SuggestsTerm(Best, term, leastShare))
            {
                continue;
            }

            if (Selector.Screen(Best.Form with { Bench = Best.Form.Bench.Add(term) }) is { } screened)
            {
                var fitted = Selector.Fit(screened, Best);
                var isCompression = term == BenchTerm.Compression;
                var keep =
                    fitted.ClearlyBeats(Best) && (!isCompression || BenchFaultScreening.IsCompression(fitted, Best));
                Selector.Record(fitted, keep);
            }
        }
    }

    // All terms are fitted together, since each can partly stand in for another, and those that do not show are then
    // dropped.
    private void TryRange(bool always, double mostErrorLeft = ModelSelector.MostErrorLeft)
    {
        var all = RangeTerms.ObservableIn(_data);
        if (all.IsSubsetOf(Best.Form.Range) || !(always || BenchFaultScreening.SuggestsRangeError(Best)))
        {
            KeepSignificantRange();
            return;
        }

        if (Selector.Screen(Best.Form with { Range = all }, Best, mostErrorLeft) is { } screened)
        {
            var fitted = WithSignificantRange(Selector.Fit(screened, Best));
            Selector.Record(fitted, fitted.ClearlyBeats(Best));
        }
    }

    private FittedModel WithSignificantRange(FittedModel fitted)
    {
        if (fitted.Form.Range.IsEmpty)
        {
            return fitted;
        }

        var misfit = fitted == Best ? Selector.Misfit : Selector.MisfitOf(fitted);
        var significant = RangeSelection.Significant(fitted, misfit);
        if (significant.SetEquals(fitted.Form.Range))
        {
            return fitted;
        }

        return fitter.Fit(fitted.Model.WithForm(fitted.Form with { Range = significant }), fitted.Noise);
    }

    private void KeepSignificantRange()
    {
        var pruned = WithSignificantRange(Best);
        if (pruned != Best)
        {
            Selector.Record(pruned, keep: true);
        }
    }

    // The far field depends on a near source's distance and pattern, so the uncertainty of those must be part of the
    // final model.
    private void FinishRange()
    {
        KeepSignificantRange();
        var alwaysKept = RangeTerms.ObservableIn(_data).Where(term => term.IsAlwaysKept()).ToArray();
        if (!Best.Form.Range.IsSupersetOf(alwaysKept))
        {
            var start = Best.Model.WithForm(Best.Form with { Range = Best.Form.Range.Union(alwaysKept) });
            Selector.Record(fitter.Fit(start, Best.Noise), keep: true);
        }
    }
}
