using System.Numerics;
using Hil.Core.Channels;

namespace Hil.Core.Scenarios;

/// <summary>How a surface is mounted: where it faces, and along which direction its columns are counted.</summary>
public sealed record Orientation
{
    /// <summary>Below this length a direction is undefined.</summary>
    private const double LeastLength = 1e-6;

    private Orientation(Vector3D normal, Vector3D xAxis)
    {
        Normal = normal;
        XAxis = xAxis;
        YAxis = xAxis.Cross(normal);
    }

    /// <summary>The paper's: on the ceiling, with the surface's x and y along the hall's.</summary>
    public static Orientation Down { get; } = new(new Vector3D(0, 0, -1), new Vector3D(1, 0, 0));

    internal Vector3D Normal { get; }

    internal Vector3D XAxis { get; }

    internal Vector3D YAxis { get; }

    /// <summary>A surface turned to face a direction of the hall. The vectors may have any length.</summary>
    /// <param name="normal">From the surface into the space that it hears.</param>
    /// <param name="xAxis">
    /// The surface's x is the nearest direction to this in its plane. Default: the hall's x, or the hall's y for a
    /// surface that faces along x.
    /// </param>
    /// <exception cref="ArgumentException">The normal is zero, or the axis lies along it.</exception>
    public static Orientation Facing(
        (double X, double Y, double Z) normal,
        (double X, double Y, double Z)? xAxis = null
    )
    {
        var front = new Vector3D(normal.X, normal.Y, normal.Z);
        var across = xAxis is { } given ? new Vector3D(given.X, given.Y, given.Z) : (Vector3D?)null;
        return TryFacing(front, across)
            ?? throw new ArgumentException("The normal must not be zero, and the x axis must not lie along it.");
    }

    /// <summary>Null where the vectors leave the orientation undefined.</summary>
    internal static Orientation? TryFacing(Vector3D normal, Vector3D? xAxis)
    {
        if (!(normal.Length > LeastLength))
        {
            return null;
        }

        var front = normal.Unit();
        var facesAlongX = Math.Abs(front.X) > 1 - LeastLength;
        var wanted = xAxis ?? (facesAlongX ? new Vector3D(0, 1, 0) : new Vector3D(1, 0, 0));
        var inPlane = wanted - (front * wanted.Dot(front));
        return inPlane.Length > LeastLength ? new Orientation(front, inPlane.Unit()) : null;
    }

    /// <summary>The wave from a unit direction of the hall. From behind the surface it has no amplitude.</summary>
    internal Arrival ArrivalFrom(Vector3D toSource, Complex amplitude)
    {
        var cosine = toSource.Dot(Normal);
        var heard = cosine >= 0 ? amplitude : Complex.Zero;
        return new Arrival(heard, toSource.Dot(XAxis), toSource.Dot(YAxis), Math.Max(cosine, 0));
    }
}
