using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.InteropServices;
using Hil.Association.Kernels;
using Hil.Association.Patterns;
using Hil.Core.Channels;
using Hil.Core.Kernels;

namespace Hil.Association;

/// <summary>The exact output of one AP for any pattern, at the interval's first moment.</summary>
internal sealed class ApModel(ApState state, StreamLayout streams, Lazy<ElementLevels>? sharedLevels = null)
{
    public ApState State => state;

    public SteeringGrid Grid { get; } = new(state.Response, state.Arrivals);

    public ElementLevels Levels => field ??= sharedLevels?.Value ?? new(state.Response);

    /// <summary>One for each AP; null where it is not available.</summary>
    public static ApModel?[] Of(HallState hall, Effort effort)
    {
        var levels = hall
            .Aps.Select(ap => ap.Response)
            .Distinct()
            .ToDictionary(response => response, response => new Lazy<ElementLevels>(() => new(response)));
        return effort.Map(hall.Aps.Count, l => hall.Aps[l] is { Available: true } ap ? new ApModel(ap, hall.Streams, levels[ap.Response]) : null);
    }

    public Sounding Sound(ReadOnlySpan<double> drives) => Sound(state.Response.Weights(drives));

    public Sounding Sound(Complex[] weights)
    {
        var channels = Grid.Channels(weights);
        var noise = state.ElementWatts * TensorPrimitives.SumOfSquares(MemoryMarshal.Cast<Complex, double>(weights));
        var power = noise;
        for (var s = 0; s < channels.Length; s++)
        {
            power += streams.Watts[s] * channels[s].Power();
        }

        return new Sounding(channels, noise + (state.DistortionShare * power) + state.ReceiverWatts);
    }
}
