using System.Numerics;
using Hil.Calibration.Models;
using Hil.Calibration.Models.Couplings;
using Hil.Core.Kernels;

namespace Hil.Calibration.Estimation;

/// <summary>A model's prediction of every reading, and each reading's difference from it.</summary>
internal sealed class Residuals
{
    // Readings times elements, up to which the solved waves are kept. Each takes 48 bytes.
    private const int MostWavesKept = 3_000_000;
    private const int ReadingsCompared = 5;

    private readonly NetworkWaves?[] _solved;

    public Residuals(SurfaceModel model, double tolerance, WorkCounter work)
    {
        var data = model.Data;
        var evaluator = new ModelEvaluator(model, tolerance, work);
        Predicted = new Complex[data.Count];
        Errors = new Complex[data.Count];
        ElementNoiseGains = new double[data.Count];
        _solved = new NetworkWaves?[(long)data.Count * data.Elements <= MostWavesKept ? data.Count : 0];
        Parallel.For(0, data.Count, work.Parallel, i =>
        {
            var (predicted, noiseGain, solved) = evaluator.Predict(data.Samples[i]);
            Predicted[i] = predicted;
            ElementNoiseGains[i] = noiseGain;
            Errors[i] = data.Residual(i, Predicted[i]);
            if (i < _solved.Length)
            {
                _solved[i] = solved;
            }
        });
    }

    public Complex[] Predicted { get; }

    public Complex[] Errors { get; }

    /// <summary>The power that the elements pass for unit noise at each.</summary>
    public double[] ElementNoiseGains { get; }

    /// <summary>
    /// The residuals of a model that was made from a parent. Most such models only add unknowns that start at zero, and
    /// so share the parent's.
    /// </summary>
    public static Residuals OfChild(SurfaceModel child, FittedModel parent, WorkCounter work)
    {
        var data = child.Data;
        var tolerance = parent.Noise.Tolerance;
        var evaluator = new ModelEvaluator(child, tolerance, work);
        bool Agrees(int i) =>
            (evaluator.Predict(data.Samples[i]).Reading - parent.Residuals.Predicted[i]).Magnitude < 2 * tolerance;

        // A model that drops a term may agree at the readings compared, and not at others. Solved waves depend on how
        // the incident ones are scaled.
        var onlyGrows = child.Layout.Count > parent.Model.Layout.Count && child.Form.IsLoaded == parent.Form.IsLoaded;
        var isSame =
            onlyGrows
            && child.HasNominalWaves == parent.Model.HasNominalWaves
            && Enumerable.Range(0, ReadingsCompared).All(k => Agrees(k * (data.Count - 1) / (ReadingsCompared - 1)));
        return isSame ? parent.Residuals : new Residuals(child, tolerance, work);
    }

    /// <summary>
    /// The solved coupling network of a reading. Null without loaded coupling, or when it was not kept.
    /// </summary>
    public NetworkWaves? Solved(int reading) => reading < _solved.Length ? _solved[reading] : null;

    /// <summary>The weighted sum of the squared residuals.</summary>
    public double Cost(NoiseFit noise)
    {
        var cost = 0.0;
        for (var i = 0; i < Errors.Length; i++)
        {
            cost += noise.Weights[i] * Errors[i].Power();
        }

        return cost;
    }
}
