using Hil.Association.Rules;
using Hil.Core.Input;

namespace Hil.Association.Tests.Rules;

public sealed class SetSearchTests
{
    public static TheoryData<int> Seeds => Halls.Seeds(4);

    [Theory]
    [MemberData(nameof(Seeds))]
    public void Exhaustive_search_finds_the_best_of_all_sets_and_swap_ends_where_no_exchange_helps(int seed)
    {
        var hall = HallState.FromModel(Halls.Uneven(seed, aps: 4, uavs: 3));
        IEnumerable<int[]> Sets(int k) =>
            Enumerable
                .Range(0, 16)
                .Where(mask => int.PopCount(mask) == hall.Scenario.Uavs[k].ServingAps)
                .Select(mask => Enumerable.Range(0, 4).Where(l => ((mask >> l) & 1) == 1).ToArray());
        var all = (
            from a in Sets(0)
            from b in Sets(1)
            from c in Sets(2)
            select Associator.Decide(hall, new AssociationOptions { CustomRule = new Fixed([a, b, c]) })
        ).ToArray();

        var (swapped, best) = (
            Associator.Decide(hall, new AssociationOptions { Refine = Refinement.Swap }),
            Associator.Decide(hall, new AssociationOptions { Refine = Refinement.Exhaustive })
        );

        Assert.Equal(all.Max(decision => decision.Rates.Sum()), best.Rates.Sum(), 1e-9);
        var neighbours = all.Where(decision =>
            decision.Serving.Select((set, k) => set.Except(swapped.Serving[k]).Count()).Sum() <= 1
        );
        Assert.Equal(neighbours.Max(decision => decision.Rates.Sum()), swapped.Rates.Sum(), 1e-7);
        Assert.True(swapped.Rates.Sum() >= Associator.Decide(hall).Rates.Sum() - 1e-9);
    }

    [Fact]
    public void Exhaustive_search_of_the_whole_hall_is_refused_with_its_size()
    {
        var refusal = Assert.Throws<InputException>(() =>
            Associator.Decide(Halls.Paper(), new AssociationOptions { Refine = Refinement.Exhaustive })
        );

        // 1820^24.
        Assert.Contains("about 10^78.2 candidates; at most 1,000,000", refusal.Message);
    }

    private sealed class Fixed(int[][] sets) : IAssociationRule
    {
        public IReadOnlyList<IReadOnlyList<int>> Choose(HallState hall, IReadOnlyList<IReadOnlyList<double>> scores) =>
            sets;
    }
}
