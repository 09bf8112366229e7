using System.Numerics;
using Hil.Calibration.Ranges;
using Hil.Core.Kernels;
using Hil.Core.Surfaces;

namespace Hil.Calibration.Models;

/// <summary>A model with a value for each of its unknowns.</summary>
internal sealed record SurfaceModel(ModelLayout Layout, Complex[] Values)
{
    // The top node stays the anchor while it has this share of the strongest response. Chosen by judgement.
    private const double AnchorShare = 0.8;

    // The paper's element pattern is the square root of cos(theta).
    private const double NominalExponent = 0.5;

    public FitData Data => Layout.Data;

    public ModelForm Form => Layout.Form;

    public Span<Complex> Feeder => Values.AsSpan(Layout.Feeder);

    /// <summary>Whether the incident waves are the nominal surface's plane waves.</summary>
    public bool HasNominalWaves => Form.Range.IsEmpty && Data.ReferenceDistance is null && !Form.Subarrays;

    /// <summary>The node whose response is 1 by definition: the top one, unless another is clearly stronger.</summary>
    public int AnchorNode
    {
        get
        {
            var magnitudes = Array.ConvertAll(Values[Layout.Curve], Complex.Abs);
            return magnitudes[^1] >= AnchorShare * magnitudes.Max()
                ? magnitudes.Length - 1
                : Array.IndexOf(magnitudes, magnitudes.Max());
        }
    }

    /// <summary>No feeder yet, a response in proportion to the level, and the paper's element pattern.</summary>
    public static SurfaceModel Blank(FitData data, ModelForm form)
    {
        var layout = new ModelLayout(data, form, []);
        var values = new Complex[layout.Count];
        for (var node = 0; node < form.CurveNodes; node++)
        {
            values.AsSpan(layout.Curve)[node] = node / (form.CurveNodes - 1.0);
        }

        values[layout.Exponent] = NominalExponent;
        return new SurfaceModel(layout, values);
    }

    /// <summary>The shared response at every level up to the highest that was measured.</summary>
    public Complex[] CurveTable() => Layout.CurveBasis.Table(Values.AsSpan(Layout.Curve));

    /// <summary>Each element's weight on one mode of the curve.</summary>
    public Complex[] ModeWeights(Range mode)
    {
        var weights = Values[mode];
        Layout.Centre(weights);
        return weights;
    }

    /// <summary>The antenna range, with the terms that this model has.</summary>
    public RangeGeometry Geometry() =>
        new(
            Data.Mount,
            Data.ReferenceDistance,
            Form.Range.ToDictionary(term => term, term => Values[Layout.IndexOf(term)].Real)
        );

    /// <summary>The weights of radiators that share a control. Null when none do.</summary>
    public Subarrays? Subarrays()
    {
        var nominal = Data.Surface.Subarrays;
        return Form.Subarrays
            ? nominal! with
            {
                Weights = [.. nominal.Weights.Zip(Values[Layout.Subarrays], Complex.Add)],
            }
            : nominal;
    }

    /// <summary>A model of another form that starts as close to this one as it can.</summary>
    public SurfaceModel WithForm(ModelForm form)
    {
        var curve = CurveTable();
        var layout = new ModelLayout(Data, form, curve);
        var model = new SurfaceModel(layout, new Complex[layout.Count]);
        void Copy(Range source, Range target) => Values.AsSpan(source).TryCopyTo(model.Values.AsSpan(target));
        Copy(..Layout.Feeder.End, ..layout.Feeder.End);
        Copy(Layout.LogGains, layout.LogGains);
        Copy(Layout.Leakages, layout.Leakages);
        Copy(Layout.LogPhasors, layout.LogPhasors);
        Copy(Layout.Drift, layout.Drift);
        Copy(Layout.Subarrays, layout.Subarrays);
        Copy(Layout.Crosstalk, layout.Crosstalk);
        foreach (var term in form.Bench)
        {
            Copy(Layout.Bench(term), layout.Bench(term));
        }

        foreach (var term in form.Range.Intersect(Form.Range))
        {
            model.Values[layout.IndexOf(term)] = Values[Layout.IndexOf(term)];
        }

        model.Values[layout.Exponent] = Values[Layout.Exponent];
        foreach (var mode in form.Modes.Intersect(Form.Modes))
        {
            Copy(Layout.Modes[Form.Modes.IndexOf(mode)], layout.Modes[form.Modes.IndexOf(mode)]);
        }

        for (var node = 0; node < form.CurveNodes; node++)
        {
            model.Values.AsSpan(layout.Curve)[node] = CurveBasis.Interpolate(curve, layout.CurveBasis.LevelOf(node));
        }

        if (form.Coupling is not null && form.Coupling.Kind == Form.Coupling?.Kind)
        {
            layout.CouplingBasis!.Approximate(
                Layout.CouplingBasis!,
                Values.AsSpan(Layout.Coupling),
                model.Values.AsSpan(layout.Coupling)
            );
        }

        model.Normalise();
        return model;
    }

    /// <summary>
    /// The model that gives the conjugate of every reading at the first direction. Powers there cannot tell the two
    /// apart.
    /// </summary>
    public SurfaceModel Conjugate()
    {
        var conjugate = this with { Values = Array.ConvertAll(Values, Complex.Conjugate) };
        for (var n = 0; n < Data.Elements; n++)
        {
            conjugate.Feeder[n] /= ComplexMath.Unit(Data.Steering[0][n] * Data.Steering[0][n]);
        }

        return conjugate;
    }

    /// <summary>The same powers, with every reading turned in phase.</summary>
    public SurfaceModel WithPhaseShift(double phase)
    {
        var turned = this with { Values = [.. Values] };
        turned.Scale(..Layout.Feeder.End, Complex.FromPolarCoordinates(1, phase));
        turned.Scale(Layout.Leakages, Complex.FromPolarCoordinates(1, phase));
        turned.Scale(Layout.Crosstalk, Complex.FromPolarCoordinates(1, phase));
        return turned;
    }

    // Moves a common factor from the curve to the feeder, which changes no reading.
    private void Normalise()
    {
        var factor = Values.AsSpan(Layout.Curve)[AnchorNode];
        Scale(Layout.Curve, 1 / factor);
        Scale(Layout.Feeder, factor);
        Layout.CouplingBasis?.Scale(Values.AsSpan(Layout.Coupling), Form.IsLoaded ? factor : 1);
    }

    private void Scale(Range part, Complex factor)
    {
        foreach (ref var value in Values.AsSpan(part))
        {
            value *= factor;
        }
    }
}
