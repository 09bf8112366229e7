using System.Numerics;
using Hil.Association.Waves;
using Hil.Core.Channels;
using Hil.Core.Kernels;
using Hil.Core.Randomness;
using Hil.Core.Responses;
using Hil.Core.Surfaces;
using UnitsNet;

namespace Hil.Association.Tests.Waves;

public sealed class SteeringMatrixTests
{
    [Theory]
    [InlineData(1, 1, 1)]
    [InlineData(1, 7, 3)]
    [InlineData(9, 5, 37)]
    [InlineData(16, 4, 96)]
    [InlineData(6, 11, 1100)]
    public void The_separable_sums_and_their_factorisation_agree_with_the_plain_channel(
        int columns,
        int rows,
        int count
    )
    {
        var (random, surface) = (
            new Random(count),
            new Surface(columns, rows, Length.FromMeters(0.007), Length.FromMeters(0.025))
        );
        var response = SurfaceResponse.Nominal(surface) with { Leakage = 0.3, CosineExponent = 0.8 };
        Arrival[] waves =
        [
            .. Enumerable
                .Range(0, count)
                .Select(_ => new Arrival(
                    random.NextComplexGaussian(),
                    random.NextUniform(-0.7, 0.7),
                    random.NextUniform(-0.7, 0.7),
                    random.NextDouble()
                )),
        ];
        Complex[] weights = [.. response.Feeder.Select(_ => random.NextComplexGaussian())];
        var grid = new SteeringMatrix(response, waves);

        var basis = new WaveBasis(new PlaneWaveSet(grid), [.. waves.Select(_ => 1.0)], weights.Length, tolerance: 0);

        var expected = waves.Select(wave => response.Output(weights, wave)).ToArray();
        Assert.Equal(expected, grid.Channels(weights), (a, b) => (a - b).Magnitude < 1e-11);
        var modes = basis.V.Select(row => row.Zip(weights, Complex.Multiply).Aggregate(Complex.Add)).ToArray();
        var rebuilt = grid.Leakage.Select(
            (leak, s) => modes.Select((mode, j) => basis.U(j)[s] * mode).Aggregate(leak, Complex.Add)
        );
        Assert.Equal(expected, rebuilt, (a, b) => (a - b).Magnitude < 1e-4);
    }
}
