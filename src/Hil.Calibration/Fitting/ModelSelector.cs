using Hil.Calibration.Estimation;
using Hil.Calibration.Measurements;
using Hil.Calibration.Models;
using Hil.Calibration.Results;
using Hil.Calibration.Validation;
using static System.FormattableString;

namespace Hil.Calibration.Fitting;

/// <summary>
/// Keeps the best model so far and tests others against it. A candidate is screened by one linear step, fitted in full
/// if that is promising, and kept if it validates clearly better.
/// </summary>
/// <param name="referenceNoise">The scatter of a bench's reference readings, in the fit's unit.</param>
internal sealed class ModelSelector(FittedModel first, ModelFitter fitter, double? referenceNoise)
{
    /// <summary>
    /// A larger model is fitted in full when one linear step leaves less than this share of the error.
    /// </summary>
    public const double MostErrorLeft = 0.992;

    // The same for a smaller model. Like the other limits here, both were chosen by judgement.
    private const double ClearlyWorse = 1.1;

    // No model is started beyond these, which keeps the largest surfaces to a minute or two.
    private const double WorkAllowed = 4e12;
    private const int MostUnknowns = MeasurementSet.MaxElements + 512;
    private const int FewestStepsAfforded = 3;

    // A larger model may have this many real unknowns for each real number measured.
    private const double MostUnknownsPerObservation = 0.9;

    // Noise this near its floor leaves nothing to explain.
    private const double NegligibleNoise = 30 * NoiseFit.Floor;

    private readonly List<ModelTrial> _trials = [];
    private ResidualMisfit? _misfit;
    private readonly Dictionary<string, double> _errorWhenRejected = [];

    public FittedModel Best { get; private set; } = first;

    /// <summary>The misfit of the best model so far.</summary>
    public ResidualMisfit Misfit => _misfit ??= MisfitOf(Best);

    public IReadOnlyList<ModelTrial> Trials => _trials;

    /// <summary>Whether a model that the readings could have determined was left out for its cost.</summary>
    public bool SkippedCostlyModel { get; private set; }

    public ResidualMisfit MisfitOf(FittedModel fitted) => new(fitted, referenceNoise);

    /// <summary>One linear step from the best model toward another. Null when that one is not worth fitting.</summary>
    public ScreenedModel? Screen(ModelForm? form) => Screen(form, Best);

    /// <summary>One linear step from a parent toward another model. Null when that is not worth fitting.</summary>
    /// <param name="mostErrorLeft">The share of the error that the step may leave.</param>
    public ScreenedModel? Screen(ModelForm? form, FittedModel parent, double mostErrorLeft = MostErrorLeft)
    {
        if (form is null || Best.Noise.MeanVariance < NegligibleNoise)
        {
            return null;
        }

        if (Start(form, parent) is not { } start)
        {
            return null;
        }

        var screening = fitter.Screen(parent, start);
        if (screening.ErrorLeft < mostErrorLeft)
        {
            return screening;
        }

        // A model that missed only a stricter test than the usual may be tried again.
        if (screening.ErrorLeft >= MostErrorLeft)
        {
            _errorWhenRejected[Key(form)] = Best.ValidationError;
        }

        return null;
    }

    /// <summary>Fits a screened model in full.</summary>
    public FittedModel Fit(ScreenedModel screening, FittedModel parent) => fitter.FitScreened(screening, parent, Best);

    /// <summary>Fits a larger model, and keeps it if it clearly validates better.</summary>
    public bool FitAndCompare(ScreenedModel screening, FittedModel parent)
    {
        var fitted = Fit(screening, parent);
        _errorWhenRejected[Key(fitted.Form)] = Math.Min(fitted.ValidationError, Best.ValidationError);
        return Record(fitted, fitted.ClearlyBeats(Best));
    }

    /// <summary>
    /// Repeats a change of form for as long as it validates better. True when the best model changed.
    /// </summary>
    /// <param name="screened">The change's first step, if it has been taken from the best model already.</param>
    public bool Grow(Func<ModelForm, ModelForm?> change, ScreenedModel? screened = null)
    {
        var before = Best;
        var screening = screened ?? Screen(change(Best.Form));
        while (screening is not null && FitAndCompare(screening, Best))
        {
            screening = Screen(change(Best.Form));
        }

        return Best != before;
    }

    /// <summary>Takes each smaller model that is not clearly worse.</summary>
    public void Shrink(IEnumerable<Func<ModelForm, ModelForm?>> changes)
    {
        foreach (var change in changes)
        {
            if (Screen(change(Best.Form), Best, ClearlyWorse) is { } screening)
            {
                var fitted = Fit(screening, Best);
                Record(fitted, !Best.ClearlyBeats(fitted));
            }
        }
    }

    /// <summary>Lists a trial, and makes it the best model if it is to be kept. True when it was.</summary>
    public bool Record(FittedModel fitted, bool keep)
    {
        // A fit that ran into overflow compares as neither better nor worse, and must not be kept for that.
        if (!double.IsFinite(fitted.ValidationDb))
        {
            return false;
        }

        _trials.Add(new ModelTrial(fitted.Form.ToString(), fitted.ValidationDb, keep));
        if (keep)
        {
            Best = fitted;
            _misfit = null;
        }
        else
        {
            _errorWhenRejected[Key(fitted.Form)] = Best.ValidationError;
        }

        var verdict = keep ? "best so far" : "no better  ";
        fitter.Work.Report(Invariant($"{fitted.ValidationDb,6:0.0} dB  {verdict}  {fitted.Form}"));
        return keep;
    }

    private static string Key(ModelForm form) => (form with { HeldLevels = form.HeldLevels.Clear() }).ToString();

    // Null for a model that has been rejected, has too many unknowns for the readings, or would take too long.
    private SurfaceModel? Start(ModelForm form, FittedModel parent)
    {
        // A model that has been tried gets another chance only once the rest has become much better.
        if (_errorWhenRejected.TryGetValue(Key(form), out var error) && Best.ValidationError > error / 2)
        {
            return null;
        }

        var data = parent.Data;
        var layout = new ModelLayout(data, form, parent.Model.CurveTable());
        var isLarger = layout.Count > parent.Model.Layout.Count;
        if (isLarger && 2 * layout.Count > MostUnknownsPerObservation * data.Count * data.RealsPerReading)
        {
            return null;
        }

        var leastWork = FewestStepsAfforded * ModelFitter.StepWork(layout);
        if (layout.Count > MostUnknowns || fitter.Work.Done + leastWork > WorkAllowed)
        {
            SkippedCostlyModel = true;
            return null;
        }

        var start = parent.Model.WithForm(form);
        if (form.Coupling?.Rank > (parent.Form.IsLoaded ? parent.Form.Coupling!.Rank : 0))
        {
            LowRankStart.Fill(start, parent, fitter.Work);
        }

        return start;
    }
}
