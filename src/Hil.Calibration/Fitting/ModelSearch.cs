using Hil.Calibration.Estimation;
using Hil.Calibration.Measurements;
using Hil.Calibration.Models;
using Hil.Calibration.Results;
using Hil.Core.Responses;
using static System.FormattableString;

namespace Hil.Calibration.Fitting;

/// <summary>Adds one effect at a time while validation clearly improves, then drops whatever is no longer needed.</summary>
internal sealed class ModelSearch(Estimate first, Estimator estimator, FitSettings settings)
{
    private const int MostPasses = 5;

    // The share of the error that one linear step must leave, for a larger and for a smaller model to be fitted in full.
    private const double LeastPromise = 0.992;
    private const double ClearlyWorse = 1.1;

    // No model is started beyond these, which keeps the largest surfaces to a minute or two.
    private const double WorkAllowed = 2e12;
    private const int MostUnknowns = MeasurementSet.MaxElements + 512;

    private readonly FitData _data = first.Data;
    private readonly ModelMoves _moves = new(first.Data);
    private readonly FaultSearch _faults = new(estimator);
    private readonly List<ModelTrial> _trials = [];
    private readonly Dictionary<string, double> _errorWhenRejected = [];
    private Estimate _best = first;

    public IReadOnlyList<ModelTrial> Trials => _trials;

    /// <summary>Whether a model that the readings could have carried was left out for its cost.</summary>
    public bool CutShort { get; private set; }

    public Estimate Run()
    {
        if (!_data.CanValidate)
        {
            return _best;
        }

        Record(_best, keep: true);
        if (_best.ValidationDb > -12 && _data is { HasPhase: true, GroupCount: 1 } && _moves.DirectionsRepeat)
        {
            // Gains of any phase cannot be reached by steps from 1.
            var free = FirstFit.WithDirectionGains(_data, estimator);
            Record(free, free.ValidationDb < _best.ValidationDb - 3);
        }

        Grow(_moves.FinerCurve);
        Couple();
        FindFaults();
        if (!settings.Quick)
        {
            Refine();
        }

        return _best;
    }

    private void Refine()
    {
        Shrink(ModelMoves.Tighter());
        for (var pass = 0; pass < MostPasses; pass++)
        {
            var before = _best;
            // The most promising effect goes first, so that a lesser one is not made to imitate it.
            var promising = _moves
                .Larger()
                .Select(move => (Move: move, Promise: Promise(move(_best.Form), _best)))
                .Where(entry => entry.Promise < LeastPromise)
                .OrderBy(entry => entry.Promise)
                .ToList();
            promising.ForEach(entry => Grow(entry.Move, screened: _best == before));
            Couple();
            FindFaults();
            Shrink(ModelMoves.Smaller(_best.Form));
            if (!_best.ClearlyBeats(before))
            {
                return;
            }
        }
    }

    // Both kinds start from the same model, since either could partly imitate the other.
    private void Couple()
    {
        var parent = _best;
        var kinds = (settings.Quick ? [CouplingKind.Fixed] : Enum.GetValues<CouplingKind>())
            .Select(kind => FirstCoupling(parent, kind))
            .OrderBy(kind => kind.Promise)
            .ToList();
        foreach (var (form, _) in kinds.Where(kind => kind.Promise < Math.Min(LeastPromise, (1.5 * kinds[0].Promise) + 0.02)))
        {
            Try(form!, parent, larger: true);
        }
    }

    // Strong coupling that reaches far would be taken for the wrong kind if only near offsets were offered.
    private (ModelForm? Form, double Promise) FirstCoupling(Estimate parent, CouplingKind kind)
    {
        var near = _moves.Couple(parent.Form, kind, waves: !settings.Quick);
        var promise = Promise(near, parent);
        var all = settings.Quick || !(promise < LeastPromise || parent.Form.Coupling is { Rings: > 2 }) ? null : _moves.CoupleAll(near);
        return Promise(all, parent) is var wider && wider < 0.8 * Math.Min(promise, 1) ? (all, wider) : (near, promise);
    }

    private void Grow(Func<ModelForm, ModelForm?> move, bool screened = false)
    {
        while (move(_best.Form) is { } form && (screened || Promise(form, _best) < LeastPromise) && Try(form, _best, larger: true))
        {
            screened = false;
        }
    }

    private void Shrink(IEnumerable<Func<ModelForm, ModelForm?>> moves)
    {
        foreach (var move in moves)
        {
            if (move(_best.Form) is { } form && Promise(form, _best, ClearlyWorse) < ClearlyWorse)
            {
                Try(form, _best, larger: false);
            }
        }
    }

    private void FindFaults()
    {
        if (_faults.Revise(_best) is { } revised)
        {
            Record(revised, !_best.ClearlyBeats(revised));
        }
    }

    private double Promise(ModelForm? form, Estimate parent, double needed = LeastPromise)
    {
        if (form is null || _best.Noise.MeanVariance < 30 * NoiseFit.Floor || !IsWorthTrying(form, parent))
        {
            return double.PositiveInfinity;
        }

        var promise = estimator.Promise(parent, parent.Model.As(form));
        if (promise >= needed)
        {
            _errorWhenRejected[Key(form)] = _best.ValidationError;
        }

        return promise;
    }

    private bool Try(ModelForm form, Estimate parent, bool larger)
    {
        var estimate = estimator.Fit(parent.Model.As(form), parent.Noise, _best);
        return Record(estimate, larger ? estimate.ClearlyBeats(_best) : !_best.ClearlyBeats(estimate));
    }

    private bool IsWorthTrying(ModelForm form, Estimate parent)
    {
        // A rejected model gets another chance only once the rest has become much better.
        if (_errorWhenRejected.TryGetValue(Key(form), out var error) && _best.ValidationError > error / 2)
        {
            return false;
        }

        var layout = parent.Model.As(form).Layout;
        if (layout.Count > parent.Model.Layout.Count && 2 * layout.Count > 0.9 * _data.Count * _data.Parts)
        {
            return false;
        }

        var affordable = layout.Count <= MostUnknowns && estimator.Work.Done + (3 * Estimator.StepWork(layout)) < WorkAllowed;
        CutShort |= !affordable;
        return affordable;
    }

    private static string Key(ModelForm form) => (form with { Held = form.Held.Clear() }).ToString();

    private bool Record(Estimate estimate, bool keep)
    {
        // A fit that ran into overflow compares as neither better nor worse, and must not be kept for that.
        if (!double.IsFinite(estimate.ValidationDb))
        {
            return false;
        }

        _trials.Add(new ModelTrial(estimate.Form.ToString(), estimate.ValidationDb, keep));
        settings.Progress?.Invoke(Invariant($"{estimate.ValidationDb,6:0.0} dB  {(keep ? "kept    " : "rejected")}  {estimate.Form}"));
        if (keep)
        {
            _best = estimate;
        }
        else
        {
            _errorWhenRejected[Key(estimate.Form)] = _best.ValidationError;
        }

        return keep;
    }
}
