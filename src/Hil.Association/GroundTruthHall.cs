using System.Numerics;
using Hil.Association.Rates;
using Hil.Core.Channels;
using Hil.Core.LinearAlgebra;
using Hil.Core.Responses;
using Hil.Core.Scenarios;

namespace Hil.Association;

/// <summary>
/// Simulates a hall's true channel on ideal surfaces, so that decisions can be evaluated without devices.
/// </summary>
internal sealed class GroundTruthHall
{
    private readonly TrueAp[] _aps;

    /// <summary>Draws the true positions, mountings and cables around the planned ones.</summary>
    /// <param name="errors">How the hall differs from the plan.</param>
    public GroundTruthHall(Scenario plan, SurveyErrors errors)
    {
        var truth = errors.Truth(plan);
        Streams = new StreamLayout(plan.Uavs);
        TrueAp TrueApOf(AccessPoint ap, int l) =>
            new(
                SurfaceResponse.Nominal(ap.Surface),
                (double)ap.NoisePower.Watts,
                truth.ChannelAt(l),
                errors.Cables(plan, l)
            );
        _aps = [.. plan.AccessPoints.Select(TrueApOf)];
    }

    public StreamLayout Streams { get; }

    /// <summary>One AP's output under the drives, free of measurement error.</summary>
    public Sounding Sound(int ap, ReadOnlySpan<double> drives, TimeSpan time) => _aps[ap].Sound(drives, time);

    /// <summary>Each UAV's rate under a decision, averaged over the times.</summary>
    public double[] MeanRates(Decision decision, IEnumerable<TimeSpan> times)
    {
        double[] RatesAt(TimeSpan time) =>
            UplinkRates.Of(
                Streams,
                decision.Serving,
                [.. decision.Drives.Select((drives, l) => Sound(l, [.. drives], time))]
            );
        return UplinkRates.Mean([.. times.Select(RatesAt)]);
    }

    /// <summary>
    /// One AP's surface, its noise at each element, its channel, and the cables' phase for each stream.
    /// </summary>
    private sealed record TrueAp(SurfaceResponse Response, double NoiseWatts, IApChannel Channel, Complex[] Cables)
    {
        private readonly ChannelCache _waves = new(Channel);

        public Sounding Sound(ReadOnlySpan<double> drives, TimeSpan time)
        {
            var weights = Response.Weights(drives);
            var outputs = _waves.At(time.TotalSeconds).Outputs(weights, Response.Leakage);
            var noise = NoiseWatts * ComplexSpans.Inner(weights, weights).Real;
            return new Sounding(ComplexSpans.Multiply(outputs, Cables), noise);
        }
    }
}
