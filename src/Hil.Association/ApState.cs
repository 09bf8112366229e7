using Hil.Core.Channels;
using Hil.Core.Responses;
using UnitsNet;

namespace Hil.Association;

/// <summary>What is known of one AP in one interval, from a model or from readings.</summary>
/// <param name="Response">Nominal or calibrated.</param>
/// <param name="Arrivals">One for each stream. A phase common to all of them does not matter.</param>
/// <param name="ElementNoise">sigma^2: the noise at each element, which the pattern weights.</param>
public sealed record ApState(SurfaceResponse Response, IReadOnlyList<Arrival> Arrivals, Power ElementNoise)
{
    /// <summary>False for an AP that has dropped out. It keeps its index and serves nobody, and its arrivals may be empty.</summary>
    public bool Available { get; init; } = true;

    /// <summary>Noise added after the feeder.</summary>
    public Power ReceiverNoise { get; init; } = Power.Zero;

    /// <summary>
    /// The RF chain's quality factor, above 0 and at most 1. Distortion is (1 - quality) / quality of the power that
    /// <see cref="Response"/> predicts, which is taken to include the chain's attenuation.
    /// </summary>
    public double Quality { get; init; } = 1;

    /// <summary>The rms error of the element coefficients over their size. Joint design digs no null deeper than this allows.</summary>
    public double Uncertainty { get; init; }

    /// <summary>The arrivals at later moments for which the patterns must hold, as many for every AP. Joint design is fair over all moments.</summary>
    public IReadOnlyList<IReadOnlyList<Arrival>> LaterArrivals { get; init; } = [];

    /// <summary>Readings under the probing patterns. When there are none, the scores come from the model.</summary>
    public IReadOnlyList<Sounding> Probes { get; init; } = [];

    internal double ElementWatts => (double)ElementNoise.Watts;

    internal double ReceiverWatts => (double)ReceiverNoise.Watts;

    internal double DistortionShare => (1 - Quality) / Quality;
}
