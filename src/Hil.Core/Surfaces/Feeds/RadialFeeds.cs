using System.Numerics;
using Hil.Core.LinearAlgebra;

namespace Hil.Core.Surfaces.Feeds;

/// <summary>
/// Point feeds in the surface's plane, each with a radial guided wave. For F feeds at distances rho, and N radiators,
/// g_n = sum of exp(-(alpha + j beta) rho) / sqrt(F N). One feed is the paper's.
/// </summary>
internal sealed class RadialFeeds : FeedNetwork
{
    public RadialFeeds((double X, double Y)[] points)
    {
        ArgumentOutOfRangeException.ThrowIfZero(points.Length, nameof(points));
        Points = points;
    }

    /// <summary>In metres.</summary>
    public (double X, double Y)[] Points { get; }

    /// <summary>To the nearest feed.</summary>
    internal override double[] PathLengths(ElementLayout layout)
    {
        var lengths = new double[layout.RadiatorCount];
        Array.Fill(lengths, double.PositiveInfinity);
        foreach (var feed in Points)
        {
            for (var r = 0; r < lengths.Length; r++)
            {
                var dx = layout.RadiatorX[r] - feed.X;
                var dy = layout.RadiatorY[r] - feed.Y;
                lengths[r] = Math.Min(lengths[r], Math.Sqrt((dx * dx) + (dy * dy)));
            }
        }

        return lengths;
    }

    internal override Complex[] Coefficients(ElementLayout layout, Complex propagation, double wavenumber)
    {
        if (Points.Length == 1)
        {
            return base.Coefficients(layout, propagation, wavenumber);
        }

        var sum = new Complex[layout.RadiatorCount];
        foreach (var point in Points)
        {
            var one = new RadialFeeds([point]).Coefficients(layout, propagation, wavenumber);
            ComplexSpans.AddScaled(sum, 1 / Math.Sqrt(Points.Length), one);
        }

        return sum;
    }
}
