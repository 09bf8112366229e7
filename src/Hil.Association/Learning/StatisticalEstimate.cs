using System.Numerics;
using Hil.Core.Channels;
using Hil.Core.Kernels;
using Hil.Core.Randomness;

namespace Hil.Association.Learning;

/// <summary>
/// The channel estimate for a hall whose echoes are known only by their statistics. For the design, a stream is one
/// wave with the power of its planned ray and its near echoes, and a random phase for each link; all echoes also count
/// as diffuse noise. Drawing the echoes themselves does worse, since the design then fits the draws.
/// </summary>
/// <param name="probed">Gives the surface, the noise and the probes.</param>
/// <param name="plannedAt">The plan's arrivals at any time.</param>
/// <param name="random">Draws the phases that are designed for.</param>
internal sealed class StatisticalEstimate(
    ApState probed,
    TimeSpan probedAt,
    Func<TimeSpan, Arrival[]> plannedAt,
    EchoStatistics echoes,
    StreamLayout streams,
    Random random
) : IChannelEstimate
{
    /// <summary>
    /// The standard deviations of the logarithms of a link's powers. They were themselves estimated, and its echoes are
    /// not spread as evenly as the model's. Tuned on the coverage of the first interval, in rooms and factories.
    /// </summary>
    private const double DirectDeviation = 0.2;
    private const double EchoDeviation = 0.6;

    private readonly Arrival[] _planned = plannedAt(probedAt);

    private SteeringMatrix PlannedSteering =>
        field ??= new SteeringMatrix(probed.Response, [.. _planned.Select(EchoModel.WithEchoCosine)]);

    public ApState State(IReadOnlyList<TimeSpan> moments)
    {
        Arrival[][] draws = [.. moments.Select(time => WithRandomPhases(plannedAt(time)))];
        var amplitude = Math.Sqrt(EchoWatts() / echoes.Model.DiffuseWaves.Length);
        return probed with
        {
            Arrivals = draws[0],
            LaterArrivals = draws[1..],
            Scattered = Array.ConvertAll(echoes.Model.DiffuseWaves, wave => wave with { Amplitude = amplitude }),
        };
    }

    public Func<Random, Complex[][]> Sampler(ReadOnlySpan<double> drives, IReadOnlyList<TimeSpan> moments)
    {
        var weights = probed.Response.Weights(drives);
        MomentGains GainsFor(Arrival[] planned) =>
            new(new SteeringMatrix(probed.Response, planned).Channels(weights), echoes.Model.Gains(weights, planned));
        var gains = moments.Select(plannedAt).Select(GainsFor).ToArray();
        return source =>
        {
            var links = Array.ConvertAll(echoes.Links, link => Perturbed(link, source));
            return Array.ConvertAll(gains, moment => DrawChannels(moment, links, source));
        };
    }

    public double Power(Complex[] weights)
    {
        var channels = PlannedSteering.Channels(weights);
        var waves = streams.Owner.Select((k, s) => streams.Watts[s] * channels[s].Power() * WavePower(k)).Sum();
        return waves + ((1 - echoes.NearShare) * EchoWatts() * echoes.Model.DiffuseGain(weights));
    }

    private static LinkPowers Perturbed(LinkPowers link, Random source)
    {
        var direct = link.Direct * Math.Exp(DirectDeviation * source.NextGaussian());
        var echo = link.Echoes * Math.Exp(EchoDeviation * source.NextGaussian());
        return new LinkPowers(direct, echo);
    }

    /// <summary>Rician channels: the planned ray with a random phase for each link, plus Gaussian echoes.</summary>
    private Complex[] DrawChannels(MomentGains moment, LinkPowers[] links, Random source)
    {
        var phasors = Array.ConvertAll(links, _ => ComplexMath.Phasor(source.NextUniform(0, Math.Tau)));
        Complex Channel(int k, int s)
        {
            var direct = Math.Sqrt(links[k].Direct) * phasors[k] * moment.DirectChannels[s];
            var echoPower = links[k].Echoes * moment.Powers[s].Echoes(echoes.NearShare);
            return direct + source.NextComplexGaussian(echoPower);
        }

        return [.. streams.Owner.Select(Channel)];
    }

    /// <summary>The echoes' power at an element, of all streams together.</summary>
    private double EchoWatts() =>
        streams
            .Owner.Select((k, s) => streams.Watts[s] * EchoModel.ElementPower(_planned[s]) * echoes.Links[k].Echoes)
            .Sum();

    /// <summary>
    /// The power of a UAV's direct ray and near echoes, relative to its direct ray in the flight plan.
    /// </summary>
    private double WavePower(int uav) => echoes.Links[uav].Direct + (echoes.NearShare * echoes.Links[uav].Echoes);

    private Arrival[] WithRandomPhases(Arrival[] planned)
    {
        Complex Factor(LinkPowers _, int k) =>
            Complex.FromPolarCoordinates(Math.Sqrt(WavePower(k)), random.NextUniform(0, Math.Tau));
        Complex[] factors = [.. echoes.Links.Select(Factor)];
        Arrival Scaled(Arrival wave, int k) =>
            EchoModel.WithEchoCosine(wave) with
            {
                Amplitude = wave.Amplitude * factors[k],
            };
        return [.. planned.Zip(streams.Owner, Scaled)];
    }

    /// <summary>What one pattern passes at one moment, by stream.</summary>
    private readonly record struct MomentGains(Complex[] DirectChannels, PatternGains[] Powers);
}
