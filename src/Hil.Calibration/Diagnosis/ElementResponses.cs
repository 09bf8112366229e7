using System.Numerics;
using Hil.Calibration.Estimation;
using Hil.Calibration.Models;
using Hil.Core.Kernels;
using MathNet.Numerics.Statistics;

namespace Hil.Calibration.Diagnosis;

/// <summary>
/// How strongly the readings follow each element's level, whatever the model says of that element. A stuck element
/// has a coefficient of the usual size in the model, and shows only here.
/// </summary>
internal sealed class ElementResponses
{
    // As shares of a sound element's coefficient: a response that counts as next to nothing, and a constant one that
    // counts as on.
    private const double Faint = 0.15;
    private const double On = 0.35;
    private const double Significance = 3.5;

    private readonly Estimate _estimate;
    private readonly Complex[] _followed;
    private readonly Complex[] _meanWorth;
    private readonly bool[] _contradicted;

    // An element at a node of a standing wave sends nothing to the port, and still works.
    private readonly bool[] _actsThroughOthers;
    private readonly double[] _deviations;

    public ElementResponses(Estimate estimate, Workload work)
    {
        var model = estimate.Model;
        var data = estimate.Data;
        _estimate = estimate;
        Expected = new GuidedWaveFit(model).Expected;
        var kernel = new ModelKernel(model, 1e-3, work);
        var curve = model.CurveTable();
        var scores = new Complex[data.Elements];
        var norms = new double[data.Elements];
        var means = new Complex[data.Elements];
        var ownScores = new double[data.Elements];
        var ownNorms = new double[data.Elements];
        _meanWorth = new Complex[data.Elements];
        foreach (var sample in data.Samples)
        {
            for (var n = 0; n < means.Length; n++)
            {
                means[n] += curve[sample.Pattern[n]] / data.Count;
            }
        }

        foreach (var (i, sample) in data.Samples.Index())
        {
            work.Parallel.CancellationToken.ThrowIfCancellationRequested();
            var (_, _, worth, excitation) = kernel.Fields(sample, estimate.Residuals.Solved(i));
            var error =
                estimate.Residuals.Errors[i]
                * Complex.FromPolarCoordinates(
                    estimate.Noise.Weights[i],
                    data.HasPhase ? 0 : estimate.Residuals.Predicted[i].Phase
                );
            for (var n = 0; n < scores.Length; n++)
            {
                var column = (curve[sample.Pattern[n]] - means[n]) * excitation[n];
                scores[n] += Complex.Conjugate(column) * error;
                norms[n] += estimate.Noise.Weights[i] * column.Power();
                _meanWorth[n] += worth[n] / data.Count;
                ownScores[n] += (Complex.Conjugate(column * worth[n]) * error).Real;
                ownNorms[n] += estimate.Noise.Weights[i] * (column * worth[n]).Power();
            }
        }

        // The other unknowns have absorbed part of whatever the model lacks, and a power shows only half of the rest.
        var seen = (1 - (estimate.Freedom / (data.Count * data.Parts))) * data.Parts / 2;
        var variances = estimate.Variances[model.Layout.Feeder];
        var usualEffect = ownNorms.Median();
        _actsThroughOthers = Array.ConvertAll(ownNorms, effect =>
            model.Form.Coupling is { DependsOnPosition: true } && effect > Faint * Faint * usualEffect
        );
        _followed =
        [
            .. scores.Select(
                (score, n) =>
                    (IsHeld(n) ? 0 : model.Feeder[n]) + (score / (norms[n] * (IsHeld(n) ? seen : data.Parts / 2.0)))
            ),
        ];
        _contradicted =
        [
            .. ownScores.Select(
                (score, n) => -score > Math.Max(0.4 * ownNorms[n] * seen, Significance * Math.Sqrt(ownNorms[n] * seen))
            ),
        ];
        // Beside a strong fixed path, powers barely show an element in quadrature with it, and its own variance
        // understates that.
        var least = data.HasPhase ? 0 : 4 * variances.Average();
        _deviations =
        [
            .. norms.Select((norm, n) => Math.Sqrt(Math.Max(least, IsHeld(n) ? 1 / (norm * seen) : variances[n]))),
        ];
    }

    /// <summary>The coefficient that a sound element would have.</summary>
    public Complex[] Expected { get; }

    /// <summary>
    /// Weak where the noise would let a sound element show, or not doing what the model has it do with its neighbours'
    /// echoes.
    /// </summary>
    public bool IsSuspect(int n) =>
        Expected[n].Magnitude > 4.5 * _deviations[n]
        && ((_followed[n].Magnitude < 0.5 * Expected[n].Magnitude && !_actsThroughOthers[n]) || _contradicted[n]);

    /// <summary>False only when the readings are consistent with no response and rule out a sound one.</summary>
    public bool MayFollowItsLevel(int n) => _followed[n].Magnitude > Significance * _deviations[n] || !IsSurelyWeak(n);

    /// <summary>Whether the model's own coefficient for the element differs from zero.</summary>
    public bool Contributes(int n) =>
        _estimate.Model.Feeder[n].Power()
        > Significance * Significance * _estimate.Variances[_estimate.Model.Layout.Feeder.Start.Value + n];

    public bool IsStuck(int n) =>
        IsHeld(n)
        && _estimate.Form.Held[n] is not ModelForm.Dead and var level
        && (_meanWorth[n] * _estimate.Model.CurveTable()[level]).Magnitude > On * Expected[n].Magnitude;

    public bool IsDead(int n) =>
        IsHeld(n)
            ? !IsStuck(n)
            : !_actsThroughOthers[n]
                && IsSurelyWeak(n)
                && _followed[n].Magnitude < Math.Max(Faint * Expected[n].Magnitude, 2 * _deviations[n]);

    private bool IsSurelyWeak(int n) => _followed[n].Magnitude + (3 * _deviations[n]) < 0.75 * Expected[n].Magnitude;

    private bool IsHeld(int n) => _estimate.Form.Held.ContainsKey(n);
}
