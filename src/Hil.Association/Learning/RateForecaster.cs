using System.Numerics;
using Hil.Association.Rates;
using Hil.Core.Channels;
using Hil.Core.Pilots;
using Hil.Core.Randomness;
using MathNet.Numerics.Statistics;

namespace Hil.Association.Learning;

/// <summary>
/// Forecasts rates by Monte Carlo: it draws channels that the estimates allow, and the errors of measuring them. The
/// intervals are then scaled until they would have covered 90% of the rates that were lately measured, as in conformal
/// prediction. Constants without a stated source were chosen by judgement.
/// </summary>
internal sealed class RateForecaster(StreamLayout streams)
{
    private const int Draws = 24;

    /// <summary>Of a normal distribution, 90% lies within this many deviations of the mean.</summary>
    private const double NormalHalfWidth = 1.645;
    private const double Coverage = 0.9;

    private const int RememberedErrors = 100;

    /// <summary>With fewer rates than this, their 90th percentile is not known.</summary>
    private const int MinErrors = 9;

    /// <summary>No rate is forecast more closely than this share of its square root.</summary>
    private const double MinRelativeDeviation = 1e-3;

    /// <summary>
    /// Statistics do not know where the echoes come from, and err alike for all moments. That adds this share of the
    /// root where all power is echoes. Tuned on factories without line of sight.
    /// </summary>
    private const double EchoShapeDeviation = 0.12;

    /// <summary>|measured - forecast| of the rates' square roots, in standard deviations.</summary>
    private readonly Queue<double> _pastErrors = new();

    /// <summary>Each UAV's rate to expect under a decision, with its 90% interval.</summary>
    /// <param name="aps">Null at an AP that has dropped out.</param>
    /// <param name="moments">When the rates will be measured. Each UAV's is the mean over them.</param>
    public RateForecast Forecast(IReadOnlyList<LearntChannel?> aps, Decision decision, IReadOnlyList<TimeSpan> moments)
    {
        var activeAps = decision.Serving.SelectMany(set => set).ToHashSet();
        Func<Random, Sounding[]>? SamplerOf(LearntChannel? ap, int l) =>
            ap is not null && activeAps.Contains(l) ? Sampler(ap, [.. decision.Drives[l]], moments) : null;
        var samplers = aps.Select(SamplerOf).ToArray();
        var random = SeededRandom.Create(0, "forecast", moments[0].Ticks);
        double[] DrawRates(int _)
        {
            var soundings = Array.ConvertAll(samplers, sampler => sampler?.Invoke(random));
            double[] RatesAt(int t) =>
                UplinkRates.Of(streams, decision.Serving, Array.ConvertAll(soundings, ap => ap?[t]));
            return UplinkRates.Mean([.. moments.Select((_, t) => RatesAt(t))]);
        }

        double[][] draws = [.. Enumerable.Range(0, Draws).Select(DrawRates)];
        var relativeDeviation = MinRelativeDeviation + (EchoShapeDeviation * EchoShare(aps));
        var sqrtRates = Enumerable
            .Range(0, streams.UavCount)
            .Select(k => SqrtRateMoments(draws, k, relativeDeviation))
            .ToArray();
        var halfWidth = HalfWidth();
        var low = sqrtRates.Select(root => Math.Pow(Math.Max(0, root.Mean - (halfWidth * root.Deviation)), 2));
        var high = sqrtRates.Select(root => Math.Pow(root.Mean + (halfWidth * root.Deviation), 2));
        return new RateForecast(UplinkRates.Mean(draws), [.. low], [.. high]) { SqrtRates = sqrtRates };
    }

    /// <summary>Learns from how a forecast turned out.</summary>
    public void Compare(RateForecast forecast, IReadOnlyList<double> measured)
    {
        foreach (var (sqrtRate, rate) in forecast.SqrtRates.Zip(measured).Where(uav => uav.First.Deviation > 0))
        {
            _pastErrors.Enqueue(Math.Abs(Math.Sqrt(Math.Max(0, rate)) - sqrtRate.Mean) / sqrtRate.Deviation);
        }

        while (_pastErrors.Count > Math.Max(RememberedErrors, streams.UavCount))
        {
            _pastErrors.Dequeue();
        }
    }

    /// <summary>The share of the power that is known only by its statistics, over all APs.</summary>
    private static double EchoShare(IReadOnlyList<LearntChannel?> aps) =>
        aps.OfType<LearntChannel>()
            .Select(ap => ap.Finding.Basis == DesignBasis.Statistics ? (1 - ap.Finding.Explained) ?? 0 : 0)
            .DefaultIfEmpty()
            .Average();

    private static (double Mean, double Deviation) SqrtRateMoments(double[][] draws, int uav, double relativeDeviation)
    {
        var (mean, deviation) = draws.Select(rates => Math.Sqrt(Math.Max(0, rates[uav]))).MeanStandardDeviation();
        return (mean, double.Hypot(deviation, relativeDeviation * mean));
    }

    /// <summary>The half-width of an interval, in deviations.</summary>
    private double HalfWidth()
    {
        var rank = (int)Math.Ceiling(Coverage * (_pastErrors.Count + 1));
        return _pastErrors.Count < MinErrors ? NormalHalfWidth : _pastErrors.Order().ElementAt(rank - 1);
    }

    /// <summary>
    /// A function that draws what the pilots might measure at each moment, estimation errors included.
    /// </summary>
    private Func<Random, Sounding[]> Sampler(LearntChannel ap, double[] drives, IReadOnlyList<TimeSpan> moments)
    {
        var channelsOf = ap.Estimate.Sampler(drives, moments);
        var state = ap.PlanEstimate.State([moments[0]]);
        var weights = state.Response.Weights(drives);
        var pilots = PilotFrame.PilotsFor(streams.StreamCount);
        var pilotWatts = pilots * streams.Watts.Average();
        Sounding Measured(Complex[] channels, Random random)
        {
            var noise = state.DisturbanceWatts(weights, streams.Power(channels));
            var estimated = Array.ConvertAll(channels, channel =>
                channel + random.NextComplexGaussian(noise / pilotWatts)
            );
            return new Sounding(estimated, noise * Math.Exp(random.NextGaussian() / Math.Sqrt(pilots)));
        }

        return random => Array.ConvertAll(channelsOf(random), channels => Measured(channels, random));
    }
}
