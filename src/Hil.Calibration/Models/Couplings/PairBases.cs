using System.Numerics;
using Hil.Core.Surfaces;
using Hil.Core.Surfaces.Feeds;

namespace Hil.Calibration.Models.Couplings;

/// <summary>
/// Builds and caches the <see cref="PairBasis"/> of each structured form of coupling on one surface. A reflection makes
/// the path between two elements depend on the sum of their positions instead of the difference.
/// </summary>
internal sealed class PairBases(Surface surface)
{
    /// <summary>The matrix is written out whole, so its size limits these forms.</summary>
    public const int MaxElements = 1024;

    // Lengths that agree to this share of the spacing count as equal. The shift keeps a regular grid off the
    // boundaries.
    private const double Resolution = 1.0 / 8;
    private const double Shift = 0.13;

    // Bands of distance are octaves from this many spacings on. Chosen by judgement.
    private const double FirstBandSpacings = 0.7;

    // In place of a class's second coordinate, where it has only a distance.
    private const int NearByDistance = -1;
    private const int FarByDistance = -2;

    private readonly ElementLayout _layout = surface.Layout;
    private readonly Dictionary<object, PairBasis> _known = [];

    private int[] Rows => field ??= RowWaveguides.Rows(_layout.Y);

    public PairBasis Of(PairStructure structure) => Cached(structure, () => Build(structure));

    /// <summary>
    /// Coupling by offset where the elements form no grid. Its unknowns scale a spherical wave, so that they vary
    /// slowly with distance.
    /// </summary>
    public PairBasis ByDistance(CouplingForm form)
    {
        PairClass? ClassOf(int n, int m)
        {
            var x = Math.Abs(_layout.X[n] - _layout.X[m]) / _layout.Spacing;
            var y = Math.Abs(_layout.Y[n] - _layout.Y[m]) / _layout.Spacing;
            var spacings = double.Hypot(x, y);
            var isNear = Math.Max(x, y) < form.Rings + 0.5;
            if (spacings < Resolution || !(isNear || form.Waves))
            {
                return null;
            }

            var band = (int)Math.Max(0, Math.Log2(spacings / FirstBandSpacings));
            var pairClass = (isNear, form.Symmetry) switch
            {
                (false, _) => new PairClass((int)spacings, FarByDistance, band),
                (true, CouplingSymmetry.Radial) => new PairClass(Quantise(spacings), NearByDistance, band),
                _ => new PairClass(Quantise(x / 2), Quantise(y / 2), band),
            };
            return pairClass with
            {
                Weight = Complex.FromPolarCoordinates(1 / spacings, -surface.Wavenumber * _layout.Distance(n, m)),
            };
        }

        var key = (form.Rings, form.Waves, form.Symmetry == CouplingSymmetry.Radial);
        return Cached(key, () => new PairBasis(_layout.ElementCount, ClassOf));
    }

    private static int Quantise(double spacings) => (int)Math.Floor((spacings / Resolution) + 0.5 + Shift);

    private PairBasis Cached(object key, Func<PairBasis> build)
    {
        if (!_known.TryGetValue(key, out var basis))
        {
            basis = build();
            _known[key] = basis;
        }

        return basis;
    }

    private PairBasis Build(PairStructure structure)
    {
        var count = _layout.ElementCount;
        var x = _layout.X;
        var y = _layout.Y;
        return structure switch
        {
            PairStructure.RowGuides => Guides(Rows, AlongRows(), isShared: true),
            PairStructure.EachRowGuide => Guides(Rows, AlongRows(), isShared: false),
            PairStructure.ColumnGuides => Guides(RowWaveguides.Rows(x), y, isShared: true),
            PairStructure.WithinRows => new PairBasis(count, (n, m) => Rows[n] == Rows[m] ? OwnClass(n, m) : null),
            PairStructure.Walls => new PairBasis(
                count,
                (n, m) => n == m ? null : new PairClass(Difference(x, n, m), Difference(y, n, m)),
                (n, m) => new PairClass(Sum(x, n, m), Difference(y, n, m)),
                (n, m) => new PairClass(Difference(x, n, m), Sum(y, n, m)),
                (n, m) => new PairClass(Sum(x, n, m), Sum(y, n, m))
            ),
            _ => new PairBasis(count, (n, m) => OwnClass(n, m)),
        };
    }

    private static PairClass OwnClass(int n, int m) => new(n, m, n == m ? 1 : 0);

    // Rows that are fed from alternate ends are mirror images of each other.
    private double[] AlongRows() => surface.FeedNetwork is RowWaveguides ? surface.FeedDistance : _layout.X;

    private PairBasis Guides(int[] guides, double[] along, bool isShared)
    {
        PairClass? OnOneGuide(int n, int m, int path) =>
            guides[n] == guides[m] ? new PairClass(path, isShared ? 0 : guides[n]) : null;
        return new PairBasis(
            _layout.ElementCount,
            (n, m) => n == m ? null : OnOneGuide(n, m, Difference(along, n, m)),
            (n, m) => OnOneGuide(n, m, Sum(along, n, m))
        );
    }

    private int Difference(double[] coordinates, int n, int m) =>
        Quantise(Math.Abs(coordinates[n] - coordinates[m]) / _layout.Spacing);

    private int Sum(double[] coordinates, int n, int m) =>
        Quantise((coordinates[n] + coordinates[m]) / _layout.Spacing);
}
