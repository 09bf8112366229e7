using Hil.Association.Patterns;
using Hil.Association.Probing;
using Hil.Association.Rules;
using Hil.Core.Input;

namespace Hil.Association.Tests;

public sealed class HallStateTests
{
    [Fact]
    public void A_state_that_cannot_be_used_is_refused_with_its_fault()
    {
        var hall = Halls.Paper();
        string Refusal(HallState state) => Assert.Throws<InputException>(() => Associator.Decide(state)).Message;
        string RefusalOf(Func<ApState, ApState> change) => Refusal(hall.WithAps((ap, l) => l == 3 ? change(ap) : ap));

        Assert.Contains("0 available", Refusal(hall.WithAps((ap, _) => ap with { Available = false })));
        Assert.Contains(
            "previous decision",
            Refusal(hall with { Previous = Associator.Decide(HallState.FromModel(Halls.Uneven(0))) })
        );
        Assert.Contains(
            "ap[3] must have a finite arrival for each of the 96",
            RefusalOf(ap => ap with { Arrivals = [.. ap.Arrivals.Select(wave => wave with { U = double.NaN })] })
        );
        Assert.Contains(
            "ap[3] has arrivals for 1 later moments",
            RefusalOf(ap => ap with { LaterArrivals = [ap.Arrivals] })
        );
        Assert.Contains(
            "ap[3] must have, in every probe",
            RefusalOf(ap => ap with { Probes = [new Sounding([1], 0.0)] })
        );
        Assert.Contains("ap[3] has a quality factor of 0", RefusalOf(ap => ap with { Quality = 0 }));
        Assert.Contains(
            "fairness is NaN",
            Assert
                .Throws<InputException>(() => Associator.Decide(hall, new AssociationOptions { Fairness = double.NaN }))
                .Message
        );
    }

    [Fact]
    public void The_association_table_sets_every_option()
    {
        var options = ScenarioFile
            .Parse(
                """
                [association]
                rule = "capa-score"
                patterns = "joint"
                refine = "swap"
                probe = "all-on"
                fairness = 1.5
                hysteresis_db = "3 dB"
                min_gain = 0.02
                load_cap = 7
                deadline = "80 ms"
                """,
                "test"
            )
            .Options;

        var expected = new AssociationOptions
        {
            Rule = AssociationRule.CapaScore,
            Patterns = PatternMethod.Joint,
            Refine = Refinement.Swap,
            Probe = ProbeKind.AllOn,
        };
        Assert.Equal(
            expected with
            {
                Fairness = 1.5,
                HysteresisDb = 3,
                MinGain = 0.02,
                LoadCap = 7,
                Deadline = TimeSpan.FromMilliseconds(80),
            },
            options
        );
    }
}
