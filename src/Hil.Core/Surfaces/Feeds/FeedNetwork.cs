using System.Numerics;
using UnitsNet;

namespace Hil.Core.Surfaces.Feeds;

/// <summary>How the wave travels between the radiators and the one RF chain.</summary>
public abstract class FeedNetwork
{
    private protected FeedNetwork() { }

    /// <summary>Point feeds in the surface's plane, each with a radial guided wave, combined in phase.</summary>
    /// <exception cref="ArgumentException">There is none.</exception>
    public static FeedNetwork Radial(IEnumerable<(Length X, Length Y)> feeds) =>
        new RadialFeeds([.. feeds.Select(feed => (feed.X.Meters, feed.Y.Meters))]);

    /// <summary>A waveguide under each row, all combined in phase.</summary>
    public static FeedNetwork RowWaveguides(FeedEnd end) => new RowWaveguides(end);

    /// <summary>A horn in front of a reflecting surface, aimed at its reference point.</summary>
    /// <param name="height">Its distance from the surface's plane.</param>
    /// <param name="exponent">
    /// The horn's amplitude falls as the cosine of the angle off its axis, to this power.
    /// </param>
    public static FeedNetwork Horn(Length x, Length y, Length height, double exponent) =>
        new HornFeed(x.Meters, y.Meters, height.Meters, exponent);

    /// <summary>rho: how far the wave travels to each radiator, in metres.</summary>
    internal abstract double[] PathLengths(ElementLayout layout);

    /// <summary>
    /// Each radiator's coefficient. The default is one guided wave: exp(-(alpha + j beta) rho) / sqrt(N).
    /// </summary>
    /// <param name="propagation">alpha + j beta of the guided wave, per metre.</param>
    /// <param name="wavenumber">That of free space.</param>
    internal virtual Complex[] Coefficients(ElementLayout layout, Complex propagation, double wavenumber) =>
        Array.ConvertAll(PathLengths(layout), rho =>
            Complex.FromPolarCoordinates(
                Math.Exp(-propagation.Real * rho) / Math.Sqrt(layout.RadiatorCount),
                -propagation.Imaginary * rho
            )
        );
}
