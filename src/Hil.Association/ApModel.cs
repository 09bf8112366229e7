using System.Numerics;
using Hil.Association.Patterns;
using Hil.Association.Waves;
using Hil.Core.Channels;
using Hil.Core.Kernels;

namespace Hil.Association;

/// <summary>The exact output of one AP for any pattern, at the interval's first moment.</summary>
internal sealed class ApModel(ApState state, StreamLayout streams, Lazy<ElementLevels>? sharedLevels = null)
{
    public ApState State => state;

    /// <summary>The direct waves, at which the holograms aim.</summary>
    public SteeringGrid Grid => field ??= new(state.Response, state.Arrivals);

    /// <summary>The whole channel.</summary>
    public IWaveSet Waves => field ??= state.Fields.Count > 0 ? state.FirstMoment() : new PlaneWaveSet(Grid);

    public ElementLevels Levels => field ??= sharedLevels?.Value ?? new(state.Response);

    /// <summary>One for each AP; null where it is not available.</summary>
    public static ApModel?[] Of(HallState hall, SolverBudget effort)
    {
        var levels = hall
            .Aps.Select(ap => ap.Response)
            .Distinct()
            .ToDictionary(response => response, response => new Lazy<ElementLevels>(() => new(response)));
        return effort.Map(hall.Aps.Count, l =>
            hall.Aps[l] is { Available: true } ap ? new ApModel(ap, hall.Streams, levels[ap.Response]) : null
        );
    }

    public Sounding Sound(ReadOnlySpan<double> drives) => Sound(state.Response.Weights(drives));

    public Sounding Sound(Complex[] weights)
    {
        var channels = Waves.Channels(weights);
        return new Sounding(channels, state.DisturbanceWatts(weights, streams.Power(channels)));
    }
}
