using Hil.Association.Estimation;
using Hil.Core.Channels;
using Hil.Core.Kernels;

namespace Hil.Association.Learning;

/// <summary>
/// Learns each link's Rician K-factor and total power at one AP, by empirical Bayes over a grid of K-factors. Only
/// magnitudes are used, since in flight the phases turn from one capture to the next. The constants were chosen by
/// judgement.
/// </summary>
internal sealed class LinkStatistics(StreamLayout streams)
{
    /// <summary>
    /// Older captures are forgotten. These are about three intervals, over which a link changes little.
    /// </summary>
    private const int RememberedCaptures = 40;

    /// <summary>The echoes' shares that are tried: K-factors from -12 to 28 dB.</summary>
    private static readonly double[] EchoShares =
    [
        .. Enumerable.Range(-3, 11).Select(step => 1 / (1 + double.Exp10(0.4 * step))),
    ];

    /// <summary>Added to each K-factor's count of links in the prior, so that none is ruled out.</summary>
    private const double PriorPseudoCount = 0.1;

    /// <summary>The values of <see cref="NearShare"/> that are tried.</summary>
    private static readonly double[] NearShares = [0.05, 0.2, 0.4, 0.6, 0.8, 0.95];

    /// <summary>By capture and then stream.</summary>
    private readonly Queue<PowerReading[]> _captures = new();

    /// <summary>
    /// The share of the echoes that come from around the planned direction. It is learnt for the whole AP.
    /// </summary>
    public double NearShare { get; private set; } = 0.4;

    public void Add(ChannelReading reading, PatternGains[] gains)
    {
        _captures.Enqueue([
            .. gains.Select((gain, s) => new PowerReading(reading.Channels[s].Power(), reading.Variance, gain)),
        ]);
        if (_captures.Count > RememberedCaptures)
        {
            _captures.Dequeue();
        }
    }

    /// <summary>Each UAV's posterior mean powers. It also updates <see cref="NearShare"/>.</summary>
    public LinkPowers[] Estimate()
    {
        PowerReading[] OfLink(int uav) =>
            [
                .. _captures
                    .SelectMany(capture => capture[streams.StreamsOf(uav)])
                    .Where(sample => sample.Gains.Diffuse > 0),
            ];
        PowerReading[][] links = [.. Enumerable.Range(0, streams.UavCount).Select(OfLink)];
        var fits = Array.ConvertAll(links, link => Array.ConvertAll(EchoShares, share => Fit(link, share, NearShare)));

        // The links of one AP are alike, so what all of them show together is the prior of each.
        var flat = Array.ConvertAll(EchoShares, _ => 1.0);
        var flatPosteriors = Array.ConvertAll(fits, link => Posterior(link, flat));
        double[] prior = [.. flat.Select((_, i) => PriorPseudoCount + flatPosteriors.Sum(posterior => posterior[i]))];
        var powers = Array.ConvertAll(fits, link => Mean(link, Posterior(link, prior)));

        var heardUavs = Enumerable.Range(0, links.Length).Where(k => powers[k].Total > 0);
        double LogLikelihood(double nearShare) =>
            heardUavs.Sum(k => Fit(links[k], powers[k].Echoes / powers[k].Total, nearShare).LogLikelihood);
        NearShare = NearShares.MaxBy(LogLikelihood);
        return powers;
    }

    private static double[] Posterior(ShareFit[] fits, double[] prior)
    {
        var best = fits.Max(fit => fit.LogLikelihood);
        double[] odds = [.. fits.Select((fit, i) => prior[i] * Math.Exp(fit.LogLikelihood - best))];
        var total = odds.Sum();
        return Array.ConvertAll(odds, weight => weight / total);
    }

    private static LinkPowers Mean(ShareFit[] fits, double[] posterior) =>
        new(
            fits.Select((fit, i) => posterior[i] * fit.Power * (1 - EchoShares[i])).Sum(),
            fits.Select((fit, i) => posterior[i] * fit.Power * EchoShares[i]).Sum()
        );

    private static ShareFit Fit(PowerReading[] samples, double echoShare, double nearShare)
    {
        var power = TotalPower(samples, echoShare, nearShare);
        var logLikelihood = 0.0;
        foreach (var sample in samples)
        {
            var direct = power * (1 - echoShare) * sample.Gains.Direct;
            var variance = (power * echoShare * sample.Gains.Echoes(nearShare)) + sample.Noise + 1e-100;
            logLikelihood += LogRician(Math.Sqrt(sample.Power), Math.Sqrt(direct), variance);
        }

        return new ShareFit(power, logLikelihood);
    }

    /// <summary>The mean of measured over expected power, each ratio weighted by the inverse of its variance.</summary>
    private static double TotalPower(PowerReading[] samples, double echoShare, double nearShare)
    {
        const double MinRelativeVariance = 0.02;
        var sum = 0.0;
        var weights = 1e-100;
        foreach (var sample in samples)
        {
            var direct = (1 - echoShare) * sample.Gains.Direct;
            var expected = direct + (echoShare * sample.Gains.Echoes(nearShare));
            // A Rician power's variance over its squared mean is 1 - (direct / mean)^2.
            var relativeVariance = 1 - (direct * direct / (expected * expected));
            var weight = 1 / (relativeVariance + MinRelativeVariance);
            sum += weight * (sample.Power - sample.Noise) / expected;
            weights += weight;
        }

        return Math.Max(0, sum / weights);
    }

    /// <summary>
    /// The log of the Rician density of a magnitude r, less the term ln(2 r) that no fit changes: ln(exp(-(r^2 + m^2) /
    /// v) I0(2 r m / v) / v).
    /// </summary>
    private static double LogRician(double magnitude, double mean, double variance)
    {
        // I0(x) is within 0.05% of cosh(x) (1 + 0.24273 x^2) / ((1 + 0.43023 x^2) (1 + x^2 / 4)^(1/4)).
        var x = Math.Min(2 * magnitude * mean / variance, 1e30);
        var square = x * x;
        var scaledBessel =
            (1 + Math.Exp(-2 * x))
            / 2
            * (1 + (0.24273 * square))
            / ((1 + (0.43023 * square)) * Math.Sqrt(Math.Sqrt(1 + (square / 4))));
        return Math.Log(scaledBessel / variance) - ((magnitude - mean) * (magnitude - mean) / variance);
    }

    /// <summary>One stream in one capture.</summary>
    private readonly record struct PowerReading(double Power, double Noise, PatternGains Gains);

    /// <summary>A link's total power over the plan's, and its likelihood, under one share of echoes.</summary>
    private readonly record struct ShareFit(double Power, double LogLikelihood);
}
