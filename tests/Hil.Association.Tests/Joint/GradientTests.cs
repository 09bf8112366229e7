using Hil.Association.Joint;
using Hil.Association.Patterns;
using Hil.Core.Channels;
using Hil.Core.Channels.Rooms;
using Hil.Core.Randomness;
using UnitsNet;

namespace Hil.Association.Tests.Joint;

public sealed class GradientTests
{
    [Theory]
    [InlineData(0, 0)]
    [InlineData(1, 1)]
    [InlineData(2, 4)]
    [InlineData(3, 10)]
    [InlineData(4, 4, true)]
    [InlineData(5, 0, true)]
    public void The_utilitys_gradient_agrees_with_finite_differences(int seed, double fairness, bool echoes = false)
    {
        var (aps, utility) = Relaxed(seed, fairness, echoes);
        double Value()
        {
            Array.ForEach(aps, ap => ap.PublishRelaxed(utility.Signals));
            return utility.Evaluate();
        }

        foreach (var ap in aps)
        {
            var (values, gradient) = (ap.Amplitudes.Values, new float[ap.Amplitudes.Values.Length]);
            Value();
            ap.Gradient(utility, gradient);
            for (var n = 0; n < ap.Amplitudes.Count; n++)
            {
                var held = values[n];
                values[n] = held + 2e-3f;
                var above = Value();
                values[n] = held - 2e-3f;
                Assert.Equal((above - Value()) / 4e-3, gradient[n], (0.01 * gradient.Max(Math.Abs)) + 3e-4);
                values[n] = held;
            }
        }
    }

    [Fact]
    public void The_loss_of_each_member_agrees_with_the_rate_of_the_smaller_set()
    {
        var (_, utility) = Relaxed(5, 4);
        int[] set = [3, 0, 4, 1];

        Assert.Equal(
            [.. set.Select(lost => utility.Rate(0, [.. set.Except([lost])]))],
            utility.RatesWithoutEach(0, set),
            (a, b) => Math.Abs(a - b) < 1e-9
        );
    }

    /// <summary>Two moments, every impairment, and amplitudes on both sides of their range.</summary>
    private static (ReducedOrderAp[] Aps, FairUtility Utility) Relaxed(int seed, double fairness, bool echoes = false)
    {
        var hall = HallState
            .FromModel(
                Halls.Uneven(seed) with
                {
                    Channel = echoes ? new Room() : null,
                },
                default,
                TimeSpan.FromSeconds(0.2)
            )
            .Imperfect()
            .WithAps((ap, _) => ap with { Quality = 0.95, Uncertainty = 0.2, ReceiverNoise = Power.FromWatts(1e-11) });
        Arrival[] scattered = echoes ? [new(5e-5, 0.3, -0.2, 1), new(3e-5, -0.6, 0.1, 1)] : [];
        hall = hall.WithAps((ap, _) => ap with { Scattered = scattered });
        var serving = Associator.Decide(hall).Serving;
        var utility = new FairUtility(hall, 2, 4, new SolverBudget(new AssociationOptions { Threads = 1 }, default))
        {
            Fairness = fairness,
            Serving = [.. serving.Select(set => set.ToArray())],
        };
        var random = new Random(seed);
        ReducedOrderAp[] aps =
        [
            .. hall.Aps.Select((ap, l) => new ReducedOrderAp(ap, new ElementLevels(ap.Response), hall.Streams, l)),
        ];
        foreach (var ap in aps)
        {
            ap.Amplitudes.Penalty = 0.5;
            Enumerable
                .Range(0, ap.Amplitudes.Count)
                .Select(_ => (float)random.NextUniform(-0.3, 1.3))
                .ToArray()
                .CopyTo(ap.Amplitudes.Values, 0);
            ap.Linearise();
            ap.PublishRelaxed(utility.Signals);
        }

        return (aps, utility);
    }
}
