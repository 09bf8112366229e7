using System.Numerics;
using Hil.Core.Channels;
using Hil.Core.Kernels;
using Hil.Core.Randomness;

namespace Hil.Association.Learning;

/// <summary>
/// A channel known by its statistics. For the design, a stream is one wave of its planned ray's and its near echoes'
/// power, with an unknown phase for each link, and all echoes also count as noise from everywhere. Drawing the echoes
/// themselves does worse, since the design then fits the draws.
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
    /// Of the logarithms of a link's powers. They were themselves estimated, and its echoes are not spread as evenly
    /// as the model's. Tuned on the coverage of the first interval, in rooms and factories.
    /// </summary>
    private const double DirectDeviation = 0.2;
    private const double EchoDeviation = 0.6;

    private readonly Arrival[] _planned = plannedAt(probedAt);

    private SteeringGrid PlannedGrid =>
        field ??= new SteeringGrid(probed.Response, [.. _planned.Select(EchoModel.WithEchoCosine)]);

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
        var gains = moments
            .Select(plannedAt)
            .Select(planned =>
                (
                    Direct: new SteeringGrid(probed.Response, planned).Channels(weights),
                    Powers: echoes.Model.Gains(weights, planned)
                )
            )
            .ToArray();
        return source =>
        {
            var links = Array.ConvertAll(echoes.Links, link => new LinkPowers(
                link.Direct * Math.Exp(DirectDeviation * source.NextGaussian()),
                link.Echoes * Math.Exp(EchoDeviation * source.NextGaussian())
            ));
            return Array.ConvertAll(gains, moment =>
            {
                var turns = Array.ConvertAll(links, _ => ComplexMath.Phasor(source.NextUniform(0, Math.Tau)));
                Complex Channel(int k, int s) =>
                    (Math.Sqrt(links[k].Direct) * turns[k] * moment.Direct[s])
                    + source.NextComplexGaussian(links[k].Echoes * moment.Powers[s].Echoes(echoes.NearShare));
                return streams.Owner.Select(Channel).ToArray();
            });
        };
    }

    public double Power(Complex[] weights)
    {
        var channels = PlannedGrid.Channels(weights);
        var waves = streams.Owner.Select((k, s) => streams.Watts[s] * channels[s].Power() * WavePower(k)).Sum();
        return waves + ((1 - echoes.NearShare) * EchoWatts() * echoes.Model.DiffuseGain(weights));
    }

    /// <summary>At an element, of all streams together.</summary>
    private double EchoWatts() =>
        streams
            .Owner.Select((k, s) => streams.Watts[s] * EchoModel.ElementPower(_planned[s]) * echoes.Links[k].Echoes)
            .Sum();

    /// <summary>From around a UAV's direction, over the plan's.</summary>
    private double WavePower(int uav) => echoes.Links[uav].Direct + (echoes.NearShare * echoes.Links[uav].Echoes);

    private Arrival[] WithRandomPhases(Arrival[] planned)
    {
        Complex Factor(LinkPowers _, int k) =>
            Complex.FromPolarCoordinates(Math.Sqrt(WavePower(k)), random.NextUniform(0, Math.Tau));
        Complex[] factors = [.. echoes.Links.Select(Factor)];
        return
        [
            .. planned.Zip(streams.Owner, (wave, k) =>
                EchoModel.WithEchoCosine(wave) with
                {
                    Amplitude = wave.Amplitude * factors[k],
                }
            ),
        ];
    }
}
