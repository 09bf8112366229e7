using System.Numerics;
using Hil.Association.Waves;
using Hil.Core.Channels;

namespace Hil.Association.Learning;

/// <summary>
/// The channel estimate for a hall without echoes: one ray for each stream, as strong as it was measured, and moved
/// along the flight plan.
/// </summary>
/// <param name="measured">Its arrivals are those at the time of the first probe.</param>
/// <param name="plannedAt">The plan's arrivals at any time.</param>
internal sealed class FlightPlanEstimate(
    ApState measured,
    TimeSpan measuredAt,
    Func<TimeSpan, Arrival[]> plannedAt,
    StreamLayout streams
) : IChannelEstimate
{
    private readonly Arrival[] _plannedAtMeasurement = plannedAt(measuredAt);

    private IWaveSet Waves => field ??= measured.FirstMoment();

    public ApState State(IReadOnlyList<TimeSpan> moments) =>
        measured with
        {
            Arrivals = At(moments[0]),
            LaterArrivals = [.. moments.Skip(1).Select(At)],
        };

    public Func<Random, Complex[][]> Sampler(ReadOnlySpan<double> drives, IReadOnlyList<TimeSpan> moments)
    {
        IWaveSet[] waves = [.. moments.Select(time => State([time]).FirstMoment())];
        return ElementErrors.Sampler(waves, measured.Response.Weights(drives), measured.Uncertainty);
    }

    public double Power(Complex[] weights) => streams.Power(Waves.Channels(weights));

    private IReadOnlyList<Arrival> At(TimeSpan time)
    {
        Arrival Extrapolated(Arrival planned, int s)
        {
            var reference = _plannedAtMeasurement[s].Amplitude;
            var amplitude = reference == 0 ? 0 : measured.Arrivals[s].Amplitude * planned.Amplitude / reference;
            return planned with { Amplitude = amplitude };
        }

        return time == measuredAt ? measured.Arrivals : [.. plannedAt(time).Select(Extrapolated)];
    }
}
