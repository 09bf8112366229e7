using System.Numerics;
using Hil.Association.Waves;
using Hil.Core.Channels;
using Hil.Core.Kernels;
using Hil.Core.LinearAlgebra;
using Hil.Core.Responses;
using UnitsNet;

namespace Hil.Association;

/// <summary>What is known of one AP in one interval, from a model or from readings.</summary>
/// <param name="Response">Nominal or calibrated.</param>
/// <param name="Arrivals">One for each stream. A phase common to all of them does not matter.</param>
/// <param name="ElementNoise">sigma^2: the noise at each element, which the pattern weights.</param>
public sealed record ApState(SurfaceResponse Response, IReadOnlyList<Arrival> Arrivals, Power ElementNoise)
{
    /// <summary>
    /// A floor on cos(theta), chosen by judgement. Keeps a UAV on the horizon, which is heard only by its echoes, from
    /// seeming infinitely strong.
    /// </summary>
    private const double MinCosine = 0.2;

    /// <summary>
    /// False for an AP that has dropped out. It keeps its index and serves nobody, and its arrivals may be empty.
    /// </summary>
    public bool Available { get; init; } = true;

    /// <summary>Noise added after the feeder.</summary>
    public Power ReceiverNoise { get; init; } = Power.Zero;

    /// <summary>
    /// The RF chain's quality factor, above 0 and at most 1. Distortion is (1 - quality) / quality of the power that
    /// <see cref="Response"/> predicts, which is taken to include the chain's attenuation.
    /// </summary>
    public double Quality { get; init; } = 1;

    /// <summary>
    /// The rms error of the element coefficients over their size. Joint design digs no null deeper than this allows.
    /// </summary>
    public double Uncertainty { get; init; }

    /// <summary>
    /// The arrivals at later moments for which the patterns must hold, as many for every AP. Joint design is fair over
    /// all moments.
    /// </summary>
    public IReadOnlyList<IReadOnlyList<Arrival>> LaterArrivals { get; init; } = [];

    /// <summary>
    /// The whole field, echoes included: at the first moment, and then at each later one. Where it is given, every
    /// channel comes from it, and <see cref="Arrivals"/> only aim the paper's holograms and rank the large-scale rules.
    /// </summary>
    public IReadOnlyList<IncidentField> Fields { get; init; } = [];

    /// <summary>Readings under the probing patterns. When there are none, the scores come from the model.</summary>
    public IReadOnlyList<Sounding> Probes { get; init; } = [];

    /// <summary>
    /// Echoes that are known only by direction and power, transmit power included. Their phases are independent, so
    /// joint design counts what a pattern lets through of them as noise.
    /// </summary>
    internal IReadOnlyList<Arrival> Scattered { get; init; } = [];

    /// <summary>How many moments the patterns must serve.</summary>
    internal int MomentCount => Fields.Count > 0 ? Fields.Count : 1 + LaterArrivals.Count;

    internal bool HasEchoes => Fields.Count > 0 || Scattered.Count > 0;

    internal double ElementWatts => (double)ElementNoise.Watts;

    internal double ReceiverWatts => (double)ReceiverNoise.Watts;

    /// <summary>The RF chain's distortion power over the power that it passes.</summary>
    internal double DistortionShare => (1 - Quality) / Quality;

    /// <summary>
    /// The noise and distortion at the output, in watts: n + (1 - quality) / quality x (n + signal) + receiver noise,
    /// with n = sigma^2 |weights|^2.
    /// </summary>
    internal double DisturbanceWatts(Complex[] weights, double signalWatts)
    {
        var noise = ElementWatts * ComplexSpans.Inner(weights, weights).Real;
        return noise + (DistortionShare * (noise + signalWatts)) + ReceiverWatts;
    }

    /// <summary>
    /// With these fields, and with arrivals as strong as they are, since the large-scale rules rank by those.
    /// </summary>
    internal ApState WithFields(IReadOnlyList<IncidentField> fields)
    {
        Arrival WithWholePower(Arrival wave, int s) =>
            wave with
            {
                Amplitude = Math.Sqrt(fields[0].MeanPower(s) / Math.Max(wave.Cosine, MinCosine)),
            };
        return this with { Arrivals = [.. Arrivals.Select(WithWholePower)], LaterArrivals = [], Fields = fields };
    }

    /// <summary>A field that stands still is repeated for as many moments as the other APs have.</summary>
    internal ApState RepeatedFor(int moments) =>
        Fields.Count == 1 ? this with { Fields = [.. Enumerable.Repeat(Fields[0], moments)] } : this;

    /// <summary>Every stream at the first moment.</summary>
    internal IWaveSet FirstMoment() =>
        Fields.Count > 0 ? new FieldWaveSet(Fields[0], Response.Leakage) : PlaneWaves(Arrivals);

    /// <summary>Every stream at every moment, and then <see cref="Scattered"/>.</summary>
    internal IWaveSet AllWaves()
    {
        if (Fields.Count == 0)
        {
            var rays = LaterArrivals.Prepend(Arrivals).SelectMany(moment => moment);
            return PlaneWaves([.. rays, .. Scattered]);
        }

        List<IWaveSet> parts = [.. Fields.Select(field => new FieldWaveSet(field, Response.Leakage))];
        if (Scattered.Count > 0)
        {
            parts.Add(PlaneWaves(Scattered));
        }

        return JoinedWaveSet.Of(parts);
    }

    private PlaneWaveSet PlaneWaves(IReadOnlyList<Arrival> waves) => new(new SteeringMatrix(Response, waves));
}
