using System.Numerics;
using Hil.Association.Rates;
using Hil.Core.Channels;
using Hil.Core.Pilots;
using Hil.Core.Randomness;
using MathNet.Numerics.Statistics;

namespace Hil.Association.Learning;

/// <summary>
/// Forecasts rates by drawing channels that the estimates allow, and the errors of measuring them. The intervals are
/// then scaled until they would have covered 90% of the rates that were lately measured.
/// </summary>
internal sealed class RateForecaster(StreamLayout streams)
{
    private const int Draws = 24;

    /// <summary>Of a normal distribution, 90% lies within this many deviations of the mean.</summary>
    private const double Deviations = 1.645;
    private const double Coverage = 0.9;

    private const int RememberedMisses = 100;

    /// <summary>With fewer rates than this, their 90th percentile is not known.</summary>
    private const int FewestMisses = 9;

    /// <summary>No rate is forecast more closely than this share of its root.</summary>
    private const double LeastDeviation = 1e-3;

    /// <summary>
    /// Statistics do not know where the echoes come from, and err alike for all moments. That adds this share of the
    /// root where all power is echoes. Tuned on factories without line of sight.
    /// </summary>
    private const double EchoShapeDeviation = 0.12;

    /// <summary>Measured less forecast, in deviations.</summary>
    private readonly Queue<double> _misses = new();

    /// <param name="aps">Null at an AP that has dropped out.</param>
    /// <param name="moments">When the rates will be measured. Each UAV's is the mean over them.</param>
    public RateForecast Forecast(IReadOnlyList<LearntChannel?> aps, Decision decision, IReadOnlyList<TimeSpan> moments)
    {
        var serves = decision.Serving.SelectMany(set => set).ToHashSet();
        var samplers = aps.Select(
                (ap, l) => ap is not null && serves.Contains(l) ? Sampler(ap, [.. decision.Drives[l]], moments) : null
            )
            .ToArray();
        var random = SeededRandom.Create(0, "forecast", moments[0].Ticks);
        double[] DrawRates(int _)
        {
            var soundings = Array.ConvertAll(samplers, sampler => sampler?.Invoke(random));
            double[] RatesAt(int t) =>
                UplinkRates.Of(streams, decision.Serving, Array.ConvertAll(soundings, ap => ap?[t]));
            return UplinkRates.Mean([.. moments.Select((_, t) => RatesAt(t))]);
        }

        double[][] draws = [.. Enumerable.Range(0, Draws).Select(DrawRates)];
        var leastDeviation = LeastDeviation + (EchoShapeDeviation * EchoShare(aps));
        var roots = Enumerable.Range(0, streams.UavCount).Select(k => Root(draws, k, leastDeviation)).ToArray();
        var reach = Reach();
        return new RateForecast(
            UplinkRates.Mean(draws),
            Array.ConvertAll(roots, root => Math.Pow(Math.Max(0, root.Mean - (reach * root.Deviation)), 2)),
            Array.ConvertAll(roots, root => Math.Pow(root.Mean + (reach * root.Deviation), 2))
        )
        {
            SqrtRates = roots,
        };
    }

    /// <summary>Learns from how a forecast turned out.</summary>
    public void Compare(RateForecast forecast, IReadOnlyList<double> measured)
    {
        foreach (var (root, rate) in forecast.SqrtRates.Zip(measured).Where(uav => uav.First.Deviation > 0))
        {
            _misses.Enqueue(Math.Abs(Math.Sqrt(Math.Max(0, rate)) - root.Mean) / root.Deviation);
        }

        while (_misses.Count > Math.Max(RememberedMisses, streams.UavCount))
        {
            _misses.Dequeue();
        }
    }

    /// <summary>The share of the power that is known only by its statistics, over all APs.</summary>
    private static double EchoShare(IReadOnlyList<LearntChannel?> aps) =>
        aps.OfType<LearntChannel>()
            .Select(ap => ap.Finding.Basis == DesignBasis.Statistics ? 1 - ap.Finding.Explained ?? 0 : 0)
            .DefaultIfEmpty()
            .Average();

    private static (double Mean, double Deviation) Root(double[][] draws, int uav, double leastDeviation)
    {
        var (mean, deviation) = draws.Select(rates => Math.Sqrt(Math.Max(0, rates[uav]))).MeanStandardDeviation();
        return (mean, double.Hypot(deviation, leastDeviation * mean));
    }

    /// <summary>The half-width of an interval, in deviations.</summary>
    private double Reach()
    {
        var rank = (int)Math.Ceiling(Coverage * (_misses.Count + 1));
        return _misses.Count < FewestMisses ? Deviations : _misses.Order().ElementAt(rank - 1);
    }

    /// <summary>Gives what the pilots could well show at each moment.</summary>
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
