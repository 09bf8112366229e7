using Hil.Association.Patterns;
using Hil.Association.Rules;
using Hil.Core.Scenarios;

namespace Hil.Association.Tests;

public sealed class ManualTests
{
    [Fact]
    public void The_example_in_the_manual_is_this_code_and_works()
    {
        var hall = HallState.FromModel(Scenario.PaperHall(seed: 1));
        var joint = Associator.Decide(hall, new AssociationOptions { Patterns = PatternMethod.Joint });
        var mine = Associator.Decide(hall, new AssociationOptions { CustomRule = new BestAp() });
        Console.WriteLine($"{joint.Rates.Min():F2} against {mine.Rates.Min():F2} bit/s/Hz");

        Assert.Equal(Associator.Decide(hall).Serving.Select(set => set[0]), mine.Serving.Select(set => set.Single()));
        var example = File.ReadAllText(Repository.PathOf("docs/association.md")).Split("```csharp")[1].Split("```")[0];
        var source = File.ReadAllText(Repository.PathOf("tests/Hil.Association.Tests/ManualTests.cs"));
        Assert.All(example.Split('\n'), line => Assert.Contains(line.Trim(), source));
    }

    private sealed class BestAp : IAssociationRule
    {
        public IReadOnlyList<IReadOnlyList<int>> Choose(HallState hall, IReadOnlyList<IReadOnlyList<double>> scores) =>
            [.. hall.Scenario.Uavs.Select((_, k) => new[] { scores.Index().MaxBy(ap => ap.Item[k]).Index })];
    }
}
