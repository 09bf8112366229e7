using Hil.Calibration.Diagnosis;
using Hil.Calibration.Estimation;
using Hil.Calibration.Measurements;
using Hil.Calibration.Models;
using Hil.Calibration.Results;
using Hil.Core.Responses;
using static System.FormattableString;

namespace Hil.Calibration.Fitting;

/// <summary>Adds one effect at a time while validation clearly improves, then drops whatever is no longer needed.</summary>
internal sealed class ModelSearch(FitData data, Estimator estimator, FitSettings settings)
{
    /// <summary>No larger model is started beyond this many multiply-adds, which keeps the largest surfaces to a minute or two.</summary>
    private const double WorkAllowed = 2.4e12;
    private const int MaxUnknowns = MeasurementSet.MaxElements + 512;

    private readonly FaultSearch _faults = new(estimator);
    private readonly List<ModelTrial> _trials = [];
    private readonly Dictionary<string, double> _tried = [];
    private Estimate _best = null!;

    public IReadOnlyList<ModelTrial> Trials => _trials;

    /// <summary>Whether a model that the readings could have carried was left out for its cost.</summary>
    public bool CutShort { get; private set; }

    private ModelForm Form => _best.Form;

    private int Span => Math.Max(data.Surface.Columns, data.Surface.Rows) - 1;

    // A handful of readings at each direction would fit a table of directions and validate nothing.
    private bool DirectionsRepeat => !data.OneDirection && data.Count >= 6 * data.Directions.Length;

    public Estimate Run(Estimate first)
    {
        Record(first, true);
        if (!data.CanValidate)
        {
            return FindFaults();
        }

        if (first.ValidationDb > -12 && data is { HasPhase: true, GroupCount: 1 } && DirectionsRepeat)
        {
            // Only for gains that the ordinary steps could not reach from 1.
            var free = FirstFit.WithDirectionGains(data, estimator);
            Record(free, free.ValidationDb < first.ValidationDb - 3 && first.ValidationDb > -5);
        }

        // Further effects would only be made to imitate the wiring mistake.
        if (_best.ValidationDb > -20 && !data.OneDirection && WiringCheck.Suspicion(_best) is not null)
        {
            return _best;
        }

        RefineCurve();
        AddCoupling();
        FindFaults();
        for (var pass = 0; pass < 4 && !settings.Quick; pass++)
        {
            var before = _best;
            RefineCurve();
            RefineCoupling();
            AddDirections();
            AddModes();
            AddCoupling();
            FindFaults();
            Simplify();
            if (!_best.ClearlyBeats(before))
            {
                break;
            }
        }

        return _best;
    }

    private void RefineCurve()
    {
        var most = Math.Min(data.Levels.Length, 129);
        while (Form.CurveNodes < most && Grow(Form with { CurveNodes = Math.Min(most, (2 * Form.CurveNodes) - 1) }))
        {
        }
    }

    // From one direction, fixed coupling is only another feeder.
    private void AddCoupling()
    {
        var parent = _best;
        CouplingKind[] kinds = (data.OneDirection, settings.Quick) switch
        {
            (true, true) => [],
            (true, false) => [CouplingKind.PatternDependent],
            (false, true) => [CouplingKind.Fixed],
            (false, false) => [CouplingKind.Fixed, CouplingKind.PatternDependent],
        };
        foreach (var kind in kinds.Where(kind => Span > 0 && kind != parent.Form.Coupling?.Kind))
        {
            // A fit that leaves only noise has little to gain from the other kind; its first step then says so.
            var form = parent.Form with { Coupling = new CouplingForm(kind, Math.Min(2, Span), CouplingSymmetry.Free, Waves: !settings.Quick && Span > 2) };
            Grow(form, parent);
        }
    }

    private void RefineCoupling()
    {
        if (Form.Coupling is null)
        {
            return;
        }

        Tighten();
        for (var rings = 2 * Math.Max(1, Form.Coupling.Rings); Form.Coupling.Rings < Span; rings = rings >= 8 ? Span : 2 * rings)
        {
            var wider = Form.Coupling with { Rings = Math.Min(rings, Span), Waves = rings < Span };
            if (!Grow(Form with { Coupling = wider }) && (rings >= Span || !Grow(Form with { Coupling = wider with { Rings = Span, Waves = false } })))
            {
                break;
            }
        }

        foreach (var symmetry in Enum.GetValues<CouplingSymmetry>().Where(symmetry => symmetry > Form.Coupling.Symmetry && Form.Coupling.Rings > 0))
        {
            Grow(Form with { Coupling = Form.Coupling with { Symmetry = symmetry } });
        }
    }

    private void Tighten() => _ = Enum.GetValues<CouplingSymmetry>()
        .Any(symmetry => symmetry < Form.Coupling!.Symmetry && Shrink(Form with { Coupling = Form.Coupling with { Symmetry = symmetry } }));

    private void AddDirections()
    {
        if (DirectionsRepeat)
        {
            _ = Form.DirectionGains || Grow(Form with { DirectionGains = true });
            _ = Form.DirectionLeakage || Grow(Form with { DirectionLeakage = true });
        }
    }

    private void AddModes()
    {
        CurveMode?[] modes =
        [
            .. data.Levels.Length > 2 ? new[] { CurveMode.Detuning, CurveMode.BiasOffset, CurveMode.Curvature } : [],
            data.Levels.Length > 2 || !data.OneDirection ? CurveMode.OffState : null,
            Form.IsLoaded ? CurveMode.Strength : null,
        ];
        foreach (var mode in modes.OfType<CurveMode>().Except(Form.Modes))
        {
            Grow(Form with { Modes = Form.Modes.Add(mode) });
        }
    }

    private void Simplify()
    {
        _ = Form.DirectionLeakage && Shrink(Form with { DirectionLeakage = false });
        _ = Form.DirectionGains && Shrink(Form with { DirectionGains = false });
        Form.Modes.ForEach(mode => Shrink(Form with { Modes = Form.Modes.Remove(mode) }));
        if (Form.Coupling is { } coupling)
        {
            _ = coupling is { Waves: true, Rings: > 0 } && Shrink(Form with { Coupling = coupling with { Waves = false } });
            Tighten();
            // Coupling that was let in to explain something else has since shrunk to nothing.
            _ = _best.Model.Values[_best.Model.Layout.Coupling].All(k => k.Magnitude < 0.1 * Math.Sqrt(_best.ValidationError)) && Shrink(Form with { Coupling = null });
        }
    }

    private Estimate FindFaults()
    {
        if (_faults.Revise(_best) is { } revised)
        {
            Record(revised, !data.CanValidate || !_best.ClearlyBeats(revised));
        }

        return _best;
    }

    private bool Grow(ModelForm form, Estimate? parent = null)
    {
        parent ??= _best;
        return _best.Noise.MeanVariance > 30 * NoiseFit.Floor && Start(form, parent) is { } start
            && estimator.Extend(parent, start) is { } larger && Record(larger, larger.ClearlyBeats(_best));
    }

    private bool Shrink(ModelForm form) => Start(form, _best) is { } start && estimator.Fit(start, _best.Noise) is var smaller && Record(smaller, !_best.ClearlyBeats(smaller));

    private SurfaceModel? Start(ModelForm form, Estimate parent)
    {
        // A model is tried again only once the rest has become much better.
        var name = form.ToString();
        if (_tried.TryGetValue(name, out var error) && _best.ValidationError > error / 2)
        {
            return null;
        }

        _tried[name] = _best.ValidationError;
        var start = parent.Model.As(form);
        if (2 * start.Layout.Count > 0.9 * data.Count * data.Parts && start.Layout.Count > parent.Model.Layout.Count)
        {
            return null;
        }

        var affordable = start.Layout.Count <= MaxUnknowns && estimator.Work.Done + (4 * Estimator.StepWork(start.Layout)) < WorkAllowed;
        CutShort |= !affordable;
        return affordable ? start : null;
    }

    private bool Record(Estimate estimate, bool keep)
    {
        _trials.Add(new ModelTrial(estimate.Form.ToString(), estimate.ValidationDb, keep));
        settings.Progress?.Invoke(Invariant($"{estimate.ValidationDb,6:0.0} dB  {(keep ? "kept    " : "rejected")}  {estimate.Form}"));
        _best = keep ? estimate : _best;
        return keep;
    }
}
