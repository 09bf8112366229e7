using System.Numerics;
using Hil.Core.Surfaces;

namespace Hil.Core.Channels;

/// <summary>The plane wave that one stream makes at one surface.</summary>
/// <param name="Amplitude">At the centre of the surface, for unit transmit power: sqrt(beta) exp(-j k d).</param>
/// <param name="U">Direction cosine toward the source along x.</param>
/// <param name="V">Direction cosine toward the source along y.</param>
/// <param name="Cosine">cos(theta) for the element pattern. The paper takes it at the UAV's centre.</param>
public readonly record struct Arrival(Complex Amplitude, double U, double V, double Cosine)
{
    /// <summary>A wave of unit amplitude, or of none from behind the surface.</summary>
    public static Arrival From(Direction direction)
    {
        var cosine = Math.Cos(direction.Theta.Radians);
        return new Arrival(cosine >= 0 ? 1 : 0, direction.U, direction.V, Math.Max(cosine, 0));
    }
}
