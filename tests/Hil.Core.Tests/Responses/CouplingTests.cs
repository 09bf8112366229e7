using System.Numerics;
using Hil.Core.Randomness;
using Hil.Core.Responses;
using Hil.Core.Surfaces;
using MathNet.Numerics.LinearAlgebra;
using UnitsNet;

namespace Hil.Core.Tests.Responses;

public class CouplingTests
{
    [Theory]
    [InlineData(1, 1, 9, 0.1)]
    [InlineData(1, 9, 9, 0.1)]
    [InlineData(9, 1, 3, 0.1)]
    [InlineData(7, 5, 1, 0.1)]
    [InlineData(6, 6, 2, 0.0)]
    [InlineData(8, 3, 9, 0.1)]
    [InlineData(9, 9, 9, 0.4)]
    public void Weights_match_the_dense_formulas_even_where_the_echoes_diverge(
        int columns,
        int rows,
        int reach,
        double strength
    )
    {
        var random = SeededRandom.Create(1, "coupling", columns);
        var surface = new Surface(columns, rows, Length.FromMillimeters(5), Length.FromMillimeters(25));
        var known = new Dictionary<(int, int), Complex>();
        Complex At(int dx, int dy) =>
            Math.Max(Math.Abs(dx), Math.Abs(dy)) > reach ? 0
            : known.TryGetValue((dx, dy), out var value) ? value
            : known[(dx, dy)] = strength * random.NextComplexGaussian();
        var count = surface.ElementCount;
        var drives = Enumerable.Range(0, count).Select(_ => random.NextDouble()).ToArray();
        var k = CreateMatrix.Dense(count, count, (n, m) =>
            At((m % columns) - (n % columns), (m / columns) - (n / columns))
        );
        var a = CreateMatrix.DenseDiagonal<Complex>(count, count, n => drives[n]);
        var (g, identity) = (CreateVector.Dense(surface.NominalFeeder()), CreateMatrix.DenseIdentity<Complex>(count));
        double Error(CouplingKind kind, MathNet.Numerics.LinearAlgebra.Vector<Complex> expected) =>
            (
                CreateVector.Dense(
                    (
                        SurfaceResponse.Nominal(surface) with
                        {
                            Coupling = new MutualCoupling(surface, kind, At),
                        }
                    ).Weights(drives)
                ) - expected
            ).L2Norm();

        Assert.InRange(Error(CouplingKind.Fixed, g * a * (identity + k)), 0, 1e-12);
        Assert.InRange(Error(CouplingKind.PatternDependent, g * (identity - (a * k)).Inverse() * a), 0, 1e-9);
        Assert.InRange(
            (
                CreateVector.Dense(new MutualCoupling(surface, CouplingKind.Fixed, At).Multiply(g.ToArray())) - (k * g)
            ).L2Norm(),
            0,
            1e-12
        );
    }

    [Fact]
    public void A_surface_that_is_all_off_passes_nothing()
    {
        var surface = new Surface(3, 3, Length.FromMillimeters(5), Length.FromMillimeters(25), 2);
        var response = SurfaceResponse.Nominal(surface) with
        {
            Coupling = new MutualCoupling(surface, CouplingKind.PatternDependent, (_, _) => 0.1),
        };

        Assert.Equal(0, response.Predict(Pattern.Uniform(9, 0), Direction.Broadside));
    }
}
