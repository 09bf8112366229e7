using System.Numerics;
using Hil.Association.Patterns;
using Hil.Association.Waves;
using Hil.Core.Channels;
using Hil.Core.Kernels;

namespace Hil.Association;

/// <summary>
/// Computes one AP's output under any pattern at the interval's first moment, and caches what that needs.
/// </summary>
internal sealed class ApModel(ApState state, StreamLayout streams, Lazy<ElementLevels>? sharedLevels = null)
{
    public ApState State => state;

    /// <summary>The direct waves, at which the holograms aim.</summary>
    public SteeringMatrix DirectRays => field ??= new(state.Response, state.Arrivals);

    /// <summary>The whole channel.</summary>
    public IWaveSet Waves => field ??= state.Fields.Count > 0 ? state.FirstMoment() : new PlaneWaveSet(DirectRays);

    public ElementLevels Levels => field ??= sharedLevels?.Value ?? new(state.Response);

    /// <summary>
    /// A model for each AP, or null where it is not available. APs with one response share its level tables.
    /// </summary>
    public static ApModel?[] Of(HallState hall, SolverBudget budget)
    {
        var levels = hall
            .Aps.Select(ap => ap.Response)
            .Distinct()
            .ToDictionary(response => response, response => new Lazy<ElementLevels>(() => new(response)));
        ApModel? ModelOf(ApState ap) => ap.Available ? new ApModel(ap, hall.Streams, levels[ap.Response]) : null;
        return budget.Map(hall.Aps.Count, l => ModelOf(hall.Aps[l]));
    }

    /// <summary>The channels and the noise at the output under drives from 0 to 1.</summary>
    public Sounding Sound(ReadOnlySpan<double> drives) => Sound(state.Response.Weights(drives));

    /// <summary>The channels and the noise at the output under complex element weights.</summary>
    public Sounding Sound(Complex[] weights)
    {
        var channels = Waves.Channels(weights);
        return new Sounding(channels, state.DisturbanceWatts(weights, streams.Power(channels)));
    }
}
