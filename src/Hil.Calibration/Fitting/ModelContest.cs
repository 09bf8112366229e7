using Hil.Calibration.Estimation;
using Hil.Calibration.Measurements;
using Hil.Calibration.Models;
using Hil.Calibration.Results;
using Hil.Calibration.Validation;
using static System.FormattableString;

namespace Hil.Calibration.Fitting;

/// <summary>The best model so far, and the trials that challenge it.</summary>
/// <param name="referenceNoise">The scatter of a bench's reference readings, in the fit's unit.</param>
internal sealed class ModelContest(Estimate first, Estimator estimator, double? referenceNoise)
{
    /// <summary>
    /// The share of the error that one linear step must leave, for a larger model to be fitted in full.
    /// </summary>
    public const double LeastGain = 0.992;

    // And for a smaller one.
    private const double ClearlyWorse = 1.1;

    // No model is started beyond these, which keeps the largest surfaces to a minute or two.
    private const double WorkAllowed = 4e12;
    private const int MostUnknowns = MeasurementSet.MaxElements + 512;

    private readonly List<ModelTrial> _trials = [];
    private ResidualMisfit? _misfit;
    private readonly Dictionary<string, double> _errorWhenRejected = [];

    public Estimate Best { get; private set; } = first;

    /// <summary>Of the best model so far.</summary>
    public ResidualMisfit Misfit => _misfit ??= MisfitOf(Best);

    public IReadOnlyList<ModelTrial> Trials => _trials;

    /// <summary>Whether a model that the readings could have carried was left out for its cost.</summary>
    public bool CutShort { get; private set; }

    public ResidualMisfit MisfitOf(Estimate estimate) => new(estimate, referenceNoise);

    /// <summary>One linear step from the best model toward another. Null when that one is not worth fitting.</summary>
    public Preview? Screen(ModelForm? form) => Screen(form, Best);

    /// <summary>The same from any model.</summary>
    /// <param name="needed">The share of the error that the step may leave.</param>
    public Preview? Screen(ModelForm? form, Estimate parent, double needed = LeastGain)
    {
        if (form is null || Best.Noise.MeanVariance < 30 * NoiseFit.Floor || Start(form, parent) is not { } start)
        {
            return null;
        }

        var preview = estimator.Preview(parent, start);
        if (preview.ErrorLeft < needed)
        {
            return preview;
        }

        // A model that missed only a stricter test than the usual may be tried again.
        if (preview.ErrorLeft >= LeastGain)
        {
            _errorWhenRejected[Key(form)] = Best.ValidationError;
        }

        return null;
    }

    public Estimate Fit(Preview preview, Estimate parent) => estimator.Extend(preview, parent, Best);

    /// <summary>Fits a larger model, and keeps it if it clearly validates better.</summary>
    public bool Challenge(Preview preview, Estimate parent)
    {
        var estimate = Fit(preview, parent);
        _errorWhenRejected[Key(estimate.Form)] = Math.Min(estimate.ValidationError, Best.ValidationError);
        return Record(estimate, estimate.ClearlyBeats(Best));
    }

    /// <summary>Repeats a move for as long as it pays.</summary>
    /// <param name="screened">The move's first step, if it has been taken from the best model already.</param>
    public bool Grow(Func<ModelForm, ModelForm?> move, Preview? screened = null)
    {
        var before = Best;
        var preview = screened ?? Screen(move(Best.Form));
        while (preview is not null && Challenge(preview, Best))
        {
            preview = Screen(move(Best.Form));
        }

        return Best != before;
    }

    /// <summary>Takes each smaller model that is not clearly worse.</summary>
    public void Shrink(IEnumerable<Func<ModelForm, ModelForm?>> moves)
    {
        foreach (var move in moves)
        {
            if (Screen(move(Best.Form), Best, ClearlyWorse) is { } preview)
            {
                var estimate = Fit(preview, Best);
                Record(estimate, !Best.ClearlyBeats(estimate));
            }
        }
    }

    public bool Record(Estimate estimate, bool keep)
    {
        // A fit that ran into overflow compares as neither better nor worse, and must not be kept for that.
        if (!double.IsFinite(estimate.ValidationDb))
        {
            return false;
        }

        _trials.Add(new ModelTrial(estimate.Form.ToString(), estimate.ValidationDb, keep));
        if (keep)
        {
            Best = estimate;
            _misfit = null;
        }
        else
        {
            _errorWhenRejected[Key(estimate.Form)] = Best.ValidationError;
        }

        estimator.Work.Report(
            Invariant($"{estimate.ValidationDb,6:0.0} dB  {(keep ? "best so far" : "no better  ")}  {estimate.Form}")
        );
        return keep;
    }

    private static string Key(ModelForm form) => (form with { Held = form.Held.Clear() }).ToString();

    private SurfaceModel? Start(ModelForm form, Estimate parent)
    {
        // A model that has been tried gets another chance only once the rest has become much better.
        if (_errorWhenRejected.TryGetValue(Key(form), out var error) && Best.ValidationError > error / 2)
        {
            return null;
        }

        var data = parent.Data;
        var layout = new ModelLayout(data, form, parent.Model.CurveTable());
        if (layout.Count > parent.Model.Layout.Count && 2 * layout.Count > 0.9 * data.Count * data.Parts)
        {
            return null;
        }

        if (layout.Count > MostUnknowns || estimator.Work.Done + (3 * Estimator.StepWork(layout)) > WorkAllowed)
        {
            CutShort = true;
            return null;
        }

        var start = parent.Model.As(form);
        if (form.Coupling?.Rank > (parent.Form.IsLoaded ? parent.Form.Coupling!.Rank : 0))
        {
            LowRankStart.Fill(start, parent, estimator.Work);
        }

        return start;
    }
}
