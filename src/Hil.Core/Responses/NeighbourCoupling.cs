using System.Numerics;
using Hil.Core.Surfaces;

namespace Hil.Core.Responses;

/// <summary>Coupling that depends only on the distance between two elements, on any layout.</summary>
internal static class NeighbourCoupling
{
    /// <param name="rings">How far it reaches along x and along y, in spacings.</param>
    /// <param name="atSpacings">K at a distance given in spacings.</param>
    public static MutualCoupling Create(Surface surface, CouplingKind kind, int rings, Func<double, Complex> atSpacings)
    {
        var layout = surface.Layout;
        Complex AtOffset(double x, double y)
        {
            var reach = Math.Max(Math.Abs(x), Math.Abs(y));
            return reach > 0 && reach < rings + 0.5 ? atSpacings(double.Hypot(x, y)) : 0;
        }

        if (layout.ElementGrid is { } grid)
        {
            return new MutualCoupling(surface, kind, (dx, dy) =>
                AtOffset(dx * (grid.PitchX / layout.Spacing), dy * (grid.PitchY / layout.Spacing))
            );
        }

        return MutualCoupling.Reciprocal(surface, kind, (n, m) =>
            AtOffset((layout.X[m] - layout.X[n]) / layout.Spacing, (layout.Y[m] - layout.Y[n]) / layout.Spacing)
        );
    }
}
