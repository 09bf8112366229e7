using System.Numerics;
using Hil.Core.Kernels;
using Hil.Core.Surfaces;

namespace Hil.Core.Channels;

/// <summary>Rays that reach consecutive streams from the same directions, as the echoes of one UAV do.</summary>
/// <param name="Directions">Waves of unit amplitude, or of none where they come from behind.</param>
/// <param name="Amplitudes">By stream from <paramref name="FirstStream"/>, then direction; at the centre.</param>
/// <param name="Delays">Likewise, in seconds.</param>
internal sealed record RayGroup(int FirstStream, SteeringMatrix Directions, Complex[][] Amplitudes, double[][] Delays)
{
    /// <summary>The rays of one stream alone.</summary>
    public static RayGroup Of(int stream, Surface surface, IReadOnlyList<Arrival> rays, double[] delays)
    {
        Arrival[] directions = [.. rays.Select(ray => ray with { Amplitude = ray.Amplitude == 0 ? 0 : 1 })];
        Complex[] amplitudes = [.. rays.Select(ray => ray.Amplitude)];
        return new RayGroup(stream, new SteeringMatrix(surface, directions), [amplitudes], [delays]);
    }
}
