using System.Numerics;
using Hil.Calibration.Diagnosis;
using Hil.Calibration.Estimation;
using Hil.Calibration.Models;
using Hil.Calibration.Ranges;
using Hil.Core.Kernels;
using Hil.Core.Randomness;
using MathNet.Numerics.Statistics;

namespace Hil.Calibration.Fitting;

/// <summary>
/// Fits the simplest model from nothing. Unknown phases make that a search with false minima, so the start matters.
/// </summary>
internal static class FirstFit
{
    // Also what is assumed, in the end, of readings too few to show their noise.
    private const double AssumedNoise = 1e-3;
    private const double WorkOnStarts = 3e11;

    public static Estimate Of(FitData data, Estimator estimator)
    {
        var blank = SurfaceModel.Blank(data, new ModelForm(Math.Min(9, data.Levels.Length)));
        var plain = data.HasPhase ? FromPhases(blank, estimator) : FromPowers(blank, estimator);
        plain = data.Unswitched.Length > 0 ? WithUnswitchedGuessed(plain, estimator) : plain;
        var mayWrap =
            data is { CanValidate: true, HasPhase: true, GroupCount: 1, DirectionsRepeat: true }
            && (plain.ValidationDb > -12 || plain.UnexplainedShare > 0.1);
        if (!mayWrap)
        {
            return plain;
        }

        // Gains of any phase cannot be reached by steps from 1.
        var free = FromPhases(SurfaceModel.Blank(data, blank.Form with { DirectionGains = true }), estimator);
        if (!(free.ValidationDb < plain.ValidationDb - 3))
        {
            return plain;
        }

        return OnRange(free, estimator) is { } explained && explained.ValidationDb < free.ValidationDb + 0.5
            ? explained
            : free;
    }

    // The readings say little or nothing of an element that never switches, so it starts from the guided wave, and
    // stays near it.
    private static Estimate WithUnswitchedGuessed(Estimate estimate, Estimator estimator)
    {
        var start = estimate.Model.As(estimate.Form);
        var expected = new GuidedWaveFit(start).Expected;
        Array.ForEach(start.Data.Unswitched, n => start.Feeder[n] = expected[n]);
        return estimator.Fit(start, estimate.Noise);
    }

    // The same with a few numbers for the range in place of a gain for each direction.
    private static Estimate? OnRange(Estimate free, Estimator estimator)
    {
        const double LeastCoherence = 0.7;
        var shown = RangeTerms.ShownBy(free.Data);
        if (!shown.Contains(RangeTerm.OffsetX))
        {
            return null;
        }

        var logGains = free.Model.Values[free.Model.Layout.LogGains];
        var (terms, mean) = new PhaseCentreSearch(
            free.Data,
            Array.ConvertAll(logGains, logGain => ComplexMath.Phasor(logGain.Imaginary))
        ).Run();
        if (mean.Magnitude < LeastCoherence)
        {
            return null;
        }

        var start = free.Model.As(free.Form with { DirectionGains = false, Range = shown });
        foreach (var term in shown.Where(terms.ContainsKey))
        {
            start.Values[start.Layout.IndexOf(term)] = terms[term];
        }

        var common = ComplexMath.Unit(mean) * Math.Exp(logGains.Average(logGain => logGain.Real));
        foreach (ref var coefficient in start.Feeder)
        {
            coefficient *= common;
        }

        return estimator.Fit(start, NoiseFit.Even(free.Data.Count, free.Noise.MeanVariance));
    }

    private static Estimate FromPhases(SurfaceModel start, Estimator estimator)
    {
        var data = start.Data;
        if (start.Form.DirectionGains)
        {
            BackProjection
                .Phases(data, cell => cell.Direction)
                .Select(phase => new Complex(0, phase))
                .ToArray()
                .CopyTo(start.Values.AsSpan(start.Layout.LogGains));
        }
        else if (data.GroupCount > 1)
        {
            var phases = BackProjection.Phases(data, cell => cell.Group);
            phases[1..]
                .Select(phase => new Complex(0, phase - phases[0]))
                .ToArray()
                .CopyTo(start.Values.AsSpan(start.Layout.LogPhasors));
        }

        var noise = NoiseFit.Even(data.Count, AssumedNoise);
        if (data.OneDirection && start.Form.CurveNodes == 2)
        {
            return estimator.Fit(start, noise);
        }

        // The strongest level is known only now, and the curve is anchored there.
        var rough = estimator.Approach(start, noise, 3);
        return estimator.Fit(rough.Model.As(rough.Form), rough.Noise);
    }

    private static Estimate FromPowers(SurfaceModel blank, Estimator estimator)
    {
        var data = blank.Data;
        List<Estimate> found = [];
        for (var attempt = 0; attempt < 16 && (attempt < 2 || estimator.Work.Done < WorkOnStarts); attempt++)
        {
            var start = Start(blank, attempt);
            var errors = new Residuals(start, 1, estimator.Work).Errors;
            var rough = estimator.Approach(
                start,
                NoiseFit.Even(data.Count, errors.Average(error => error.Power()) + NoiseFit.Floor),
                12
            );
            found.Add(estimator.Approach(rough.Model.As(rough.Form), rough.Noise));
            found.Sort((a, b) => Misfit(a).CompareTo(Misfit(b)));
            // Two starts that end in one deep minimum have found the true one.
            if (
                attempt >= (data.Levels.Length > 2 ? 3 : 2)
                && Misfit(found[1]) < 1.05 * Misfit(found[0])
                && (attempt >= 11 || Misfit(found[0]) < 0.03 * data.Values.Select(z => z.Real).Variance())
            )
            {
                break;
            }
        }

        var best = found[0].Model;
        if (data.OneDirection)
        {
            best = new[] { best, best.Conjugate() }.MaxBy(model => new GuidedWaveFit(model).Wave.Match)!;
        }

        return estimator.Fit(best.As(best.Form), found[0].Noise);
    }

    private static double Misfit(Estimate estimate) =>
        estimate.Residuals.Errors.Select(error => error.Power()).Order().Take(estimate.Data.Count * 9 / 10).Average()
        + NoiseFit.Floor;

    // The nominal feeder first, then random ones; every other start has a fixed path that outweighs the surface.
    private static SurfaceModel Start(SurfaceModel blank, int attempt)
    {
        var data = blank.Data;
        var random = SeededRandom.Create(attempt, "power start");
        var start = blank with { Values = [.. blank.Values] };
        var (mean, variance) = data.Values.Select(z => Math.Min(z.Real, 6)).MeanVariance();
        var isPhaseShifter = data.Levels.Length > 2 && attempt % 8 is (2 or 3);
        var strongPath = attempt % 2 == 1 && !isPhaseShifter;
        var power = (strongPath ? 8 * variance : 2) / data.Elements;
        var nominal = data.Surface.NominalFeeder();
        var scale = Math.Sqrt(power / nominal.Average(g => g.Power()));
        for (var n = 0; n < data.Elements; n++)
        {
            start.Feeder[n] =
                attempt < 2 || (isPhaseShifter && attempt < 4)
                    ? (scale * nominal[n]) + random.NextComplexGaussian(power / 100)
                    : random.NextComplexGaussian(power);
        }

        if (isPhaseShifter)
        {
            // Levels that share out a whole turn of phase, in either sense.
            var turn = (attempt % 2 == 0 ? 1 : -1) * Math.Tau * (1 - (1.0 / data.Levels.Length));
            foreach (ref var node in start.Values.AsSpan(start.Layout.Curve))
            {
                node = ComplexMath.Phasor(turn * (node.Real - 1));
            }
        }
        else if (attempt >= 4 && attempt % 4 >= 2)
        {
            // A response that turns through a resonance is far from the straight one.
            var turn = new Complex(0, random.GetItems([-1.5, 1.5], 1)[0] * Math.PI);
            foreach (ref var node in start.Values.AsSpan(start.Layout.Curve))
            {
                node = (Complex.Exp(turn * node) - 1) / (Complex.Exp(turn) - 1);
            }
        }

        start.Values[ModelLayout.Leakage] = strongPath ? mean : 0;
        return start;
    }
}
