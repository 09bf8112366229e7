using System.Numerics;
using Hil.Calibration.Estimation;
using Hil.Calibration.Models;
using Hil.Core.Kernels;
using MathNet.Numerics.Statistics;

namespace Hil.Calibration.Diagnosis;

/// <summary>
/// Tests each element for being dead or stuck, by regressing the residuals on its level (a score test). This works
/// whatever the model says of the element: a stuck one has a coefficient of the usual size there.
/// </summary>
internal sealed class ElementFaultTest
{
    // All limits here were chosen by judgement. These are shares of a working element's coefficient: a response that
    // counts as dead, a constant one that counts as on, one that is suspect, and one that is surely too weak.
    private const double DeadShare = 0.15;
    private const double OnShare = 0.35;
    private const double SuspectShare = 0.5;
    private const double WeakShare = 0.75;

    // The share of the element's modelled effect that the residuals must undo to contradict it.
    private const double ContradictedShare = 0.4;

    // In standard deviations: a response that differs from zero, a working element that could be seen, the margin on a
    // weak response, and a response that may be zero.
    private const double Significance = 3.5;
    private const double VisibleDeviations = 4.5;
    private const double WeakDeviations = 3;
    private const double ZeroDeviations = 2;

    // Beside a strong fixed path, powers barely show an element in quadrature with it, and its own variance understates
    // that. So it is taken as at least this multiple of the mean.
    private const double LeastVarianceWithoutPhase = 4;
    private const double SolverTolerance = 1e-3;

    private readonly FittedModel _fitted;

    // The coefficient with which the readings follow each element's level, and its standard deviation.
    private readonly Complex[] _followed;
    private readonly double[] _deviations;
    private readonly Complex[] _meanPortGains;
    private readonly bool[] _contradicted;

    // An element at a node of a standing wave sends nothing to the port, and still works.
    private readonly bool[] _actsThroughOthers;

    public ElementFaultTest(FittedModel fitted, WorkCounter work)
    {
        var model = fitted.Model;
        var data = fitted.Data;
        _fitted = fitted;
        Expected = new GuidedWaveFit(model).Expected;
        var sums = SumOverReadings(fitted, work);
        _meanPortGains = Array.ConvertAll(sums, sum => sum.MeanPortGain);

        // The other unknowns have absorbed part of whatever the model lacks, and a power shows only half of the rest.
        var visibleShare =
            (1 - (fitted.DegreesOfFreedom / (data.Count * data.RealsPerReading))) * data.RealsPerReading / 2;
        var variances = fitted.Variances[model.Layout.Feeder];
        var leastVariance = data.HasPhase ? 0 : LeastVarianceWithoutPhase * variances.Average();
        var usualEffect = Array.ConvertAll(sums, sum => sum.EffectNorm).Median();
        var hasPositionCoupling = model.Form.Coupling is { DependsOnPosition: true };

        _followed = new Complex[sums.Length];
        _deviations = new double[sums.Length];
        _contradicted = new bool[sums.Length];
        _actsThroughOthers = new bool[sums.Length];
        foreach (var (n, sum) in sums.Index())
        {
            var modelled = IsHeld(n) ? 0 : model.Feeder[n];
            var information = sum.Norm * (IsHeld(n) ? visibleShare : data.RealsPerReading / 2.0);
            _followed[n] = modelled + (sum.Score / information);
            _deviations[n] = Math.Sqrt(Math.Max(leastVariance, IsHeld(n) ? 1 / information : variances[n]));

            var byChance = Significance * Math.Sqrt(sum.EffectNorm * visibleShare);
            _contradicted[n] = -sum.EffectScore > Math.Max(ContradictedShare * sum.EffectNorm * visibleShare, byChance);
            _actsThroughOthers[n] = hasPositionCoupling && sum.EffectNorm > DeadShare * DeadShare * usualEffect;
        }
    }

    /// <summary>The coefficient that a working element would have.</summary>
    public Complex[] Expected { get; }

    /// <summary>
    /// Whether an element is weak where the noise would let a working one show, or does not scatter its neighbours'
    /// echoes as the model says.
    /// </summary>
    public bool IsSuspect(int n)
    {
        var wouldShow = Expected[n].Magnitude > VisibleDeviations * _deviations[n];
        var isWeak = _followed[n].Magnitude < SuspectShare * Expected[n].Magnitude && !_actsThroughOthers[n];
        return wouldShow && (isWeak || _contradicted[n]);
    }

    /// <summary>False only when the readings are consistent with no response and rule out a working one.</summary>
    public bool MayFollowItsLevel(int n) => _followed[n].Magnitude > Significance * _deviations[n] || !IsSurelyWeak(n);

    /// <summary>Whether the model's own coefficient for the element differs from zero.</summary>
    public bool Contributes(int n) =>
        _fitted.Model.Feeder[n].Power()
        > Significance * Significance * _fitted.Variances[_fitted.Model.Layout.Feeder.Start.Value + n];

    /// <summary>Whether an element ignores its level and stays on.</summary>
    public bool IsStuck(int n)
    {
        if (!_fitted.Form.HeldLevels.TryGetValue(n, out var level) || level == ModelForm.Dead)
        {
            return false;
        }

        var contribution = _meanPortGains[n] * _fitted.Model.CurveTable()[level];
        return contribution.Magnitude > OnShare * Expected[n].Magnitude;
    }

    /// <summary>Whether an element ignores its level and passes next to nothing.</summary>
    public bool IsDead(int n)
    {
        if (IsHeld(n))
        {
            return !IsStuck(n);
        }

        var negligible = Math.Max(DeadShare * Expected[n].Magnitude, ZeroDeviations * _deviations[n]);
        return !_actsThroughOthers[n] && IsSurelyWeak(n) && _followed[n].Magnitude < negligible;
    }

    private static RegressionSums[] SumOverReadings(FittedModel fitted, WorkCounter work)
    {
        var data = fitted.Data;
        var evaluator = new ModelEvaluator(fitted.Model, SolverTolerance, work);
        var curve = fitted.Model.CurveTable();
        var meanResponses = new Complex[data.Elements];
        foreach (var sample in data.Samples)
        {
            for (var n = 0; n < meanResponses.Length; n++)
            {
                meanResponses[n] += curve[sample.Pattern[n]] / data.Count;
            }
        }

        var sums = new RegressionSums[data.Elements];
        var buffers = new ElementBuffers(data.Elements);
        foreach (var (i, sample) in data.Samples.Index())
        {
            work.Parallel.CancellationToken.ThrowIfCancellationRequested();
            var (_, _, portGains, excitation) = evaluator.Fields(sample, fitted.Residuals.Solved(i), buffers);
            var weight = fitted.Noise.Weights[i];
            var phase = data.HasPhase ? 0 : fitted.Residuals.Predicted[i].Phase;
            var weightedError = fitted.Residuals.Errors[i] * Complex.FromPolarCoordinates(weight, phase);
            for (var n = 0; n < sums.Length; n++)
            {
                var output = (curve[sample.Pattern[n]] - meanResponses[n]) * excitation[n];
                var effect = output * portGains[n];
                sums[n].Score += Complex.Conjugate(output) * weightedError;
                sums[n].Norm += weight * output.Power();
                sums[n].EffectScore += (Complex.Conjugate(effect) * weightedError).Real;
                sums[n].EffectNorm += weight * effect.Power();
                sums[n].MeanPortGain += portGains[n] / data.Count;
            }
        }

        return sums;
    }

    private bool IsSurelyWeak(int n) =>
        _followed[n].Magnitude + (WeakDeviations * _deviations[n]) < WeakShare * Expected[n].Magnitude;

    private bool IsHeld(int n) => _fitted.Form.HeldLevels.ContainsKey(n);

    // One element's weighted sums of conj(x) r and |x|^2 over the residuals r. First x is the change in the element's
    // output, and then the effect of that change at the port.
    private record struct RegressionSums(
        Complex Score,
        double Norm,
        double EffectScore,
        double EffectNorm,
        Complex MeanPortGain
    );
}
