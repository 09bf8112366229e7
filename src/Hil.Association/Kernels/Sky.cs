using Hil.Core.Channels;

namespace Hil.Association.Kernels;

internal static class Sky
{
    /// <summary>Keeps a wave that noise has put on the horizon from needing an infinite amplitude.</summary>
    private const double LeastCosine = 0.05;

    /// <summary>A wave of unit amplitude from the given direction cosines.</summary>
    public static Arrival Toward(double u, double v) => new(1, u, v, Math.Sqrt(Math.Max(1 - (u * u) - (v * v), LeastCosine * LeastCosine)));
}
