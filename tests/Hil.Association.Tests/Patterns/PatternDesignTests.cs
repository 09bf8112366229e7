using System.Numerics;
using Hil.Association.Patterns;
using Hil.Core.Input;
using Hil.Core.Randomness;
using Hil.Core.Responses;
using Hil.Core.Surfaces;
using NSubstitute;
using UnitsNet;

namespace Hil.Association.Tests.Patterns;

public sealed class PatternDesignTests
{
    public static TheoryData<int> Seeds => Halls.Seeds(8);

    [Theory]
    [MemberData(nameof(Seeds))]
    public void The_gradient_of_P1_agrees_with_finite_differences(int seed)
    {
        var hall = HallState
            .FromModel(Halls.Uneven(seed))
            .Imperfect()
            .WithAps((ap, _) => ap with { Quality = 0.97, ReceiverNoise = Power.FromWatts(1e-11) });
        var (model, random) = (new ApModel(hall.Aps[0], hall.Streams), new Random(seed));
        int[] streams = [.. Enumerable.Range(0, hall.Streams.First[3])];
        var objective = new MixtureObjective(
            model,
            hall.Streams,
            DataPatternDesigner.Holograms(model, streams),
            streams
        );
        var (shares, gradient) = (Array.ConvertAll(streams, _ => random.NextDouble()), new double[streams.Length]);

        objective.Value(shares);
        objective.Gradient(gradient);

        double Shifted(int i, double by) =>
            objective.Value([.. shares.Select((share, j) => i == j ? share + by : share)]);
        Assert.Equal(streams.Select(i => (Shifted(i, 1e-6) - Shifted(i, -1e-6)) / 2e-6), gradient, (a, b) =>
            Math.Abs(a - b) < 1e-6 * gradient.Max(Math.Abs)
        );
    }

    [Theory]
    [MemberData(nameof(Seeds))]
    public void The_projection_is_the_nearest_point_of_the_simplex(int seed)
    {
        var random = new Random(seed);
        double[] point = [.. Enumerable.Range(0, 1 + (seed * 5)).Select(_ => random.NextGaussian() * (0.1 + seed))];
        double[] projected = [.. point];

        SimplexAscent.Project(projected);

        // No vertex lies at an acute angle to the way back to the point.
        Assert.Equal(1, projected.Sum(), 1e-12);
        Assert.All(projected, share => Assert.True(share >= 0));
        Assert.All(Enumerable.Range(0, point.Length), vertex =>
            Assert.True(
                point.Select((x, i) => (x - projected[i]) * ((i == vertex ? 1 : 0) - projected[i])).Sum() < 1e-10
            )
        );
    }

    [Theory]
    [InlineData(5, 17)]
    [InlineData(16, 16)]
    [InlineData(4096, 1025)]
    public void The_level_chosen_is_the_one_with_the_nearest_complex_response(int count, int knots)
    {
        var (surface, curve) = (
            new Surface(1, 1, Length.FromMeters(0.005), Length.FromMeters(0.025), count),
            Halls.Resonant(knots)
        );
        var levels = new ElementLevels(new SurfaceResponse(surface, [1], [curve]));

        foreach (var amplitude in Enumerable.Range(0, 41).Select(i => i / 40.0))
        {
            double Miss(double drive) =>
                (curve.At(drive) - curve.At(0) - (amplitude * (curve.At(1) - curve.At(0)))).Magnitude;
            Assert.Equal(
                Enumerable.Range(0, count).Min(level => Miss(level / (count - 1.0))),
                Miss(levels.Drive(0, amplitude, onLevels: true)),
                1e-4
            );
        }
    }

    [Fact]
    public void A_surface_with_inverted_wiring_and_unknown_feeder_phases_loses_nothing_once_they_are_known()
    {
        var hall = Halls.Paper(levels: 2);
        var turned = hall.WithAps(
            (ap, l) =>
                ap with
                {
                    Response = ap.Response with
                    {
                        Feeder = [.. ap.Response.Feeder.Select((g, n) => g * Complex.FromPolarCoordinates(1, n))],
                        Curves =
                        [
                            .. ap.Response.Curves.Select(
                                (_, n) => new LevelCurve([Complex.FromPolarCoordinates(1, -n), 0])
                            ),
                        ],
                    },
                }
        );

        Assert.Equal(Associator.Decide(hall).Rates, Associator.Decide(turned).Rates, (a, b) => Math.Abs(a - b) < 1e-6);
    }

    [Fact]
    public void A_custom_designer_sets_the_amplitudes_of_the_APs_that_serve()
    {
        var designer = Substitute.For<IPatternDesigner>();
        designer.Design(default, default, default).ReturnsForAnyArgs(Enumerable.Repeat(0.7, 256).ToArray());
        var hall = HallState.FromModel(Halls.Parse("fleet.count = 1\nsurface.levels = 5"));

        var decision = Associator.Decide(hall, new AssociationOptions { CustomPatterns = designer, Threads = 1 });

        Assert.All(decision.Patterns.Index(), ap =>
            Assert.Equal(Pattern.Uniform(256, (ushort)(decision.Serving[0].Contains(ap.Index) ? 3 : 0)), ap.Item)
        );
        designer.Design(default, default, default).ReturnsForAnyArgs([0.5, 2]);
        Assert.Contains(
            "must have 256, from 0 to 1",
            Assert
                .Throws<InputException>(() =>
                    Associator.Decide(hall, new AssociationOptions { CustomPatterns = designer })
                )
                .Message
        );
    }
}
