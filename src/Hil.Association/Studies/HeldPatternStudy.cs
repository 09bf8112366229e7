using Hil.Association.Rates;

namespace Hil.Association.Studies;

/// <summary>
/// The study of how rates change over one interval of the flight while the patterns are held, for designs that allow
/// for one, three or five moments of it.
/// </summary>
internal static class HeldPatternStudy
{
    private const int TimeSteps = 24;

    public static Study Study { get; } =
        new(
            "flight",
            "Rate while the patterns are held",
            new("held_share", "Share of the interval flown"),
            [StudyAxis.MinRate, StudyAxis.MeanRate],
            Samples
        )
        {
            DefaultDraws = 30,
            Shape = StudyShape.Curves,
        };

    private static IEnumerable<StudySample> Samples(StudyDraw draw)
    {
        var interval = draw.Scenario.StartOf(1);
        Decision JointFor(int momentCount)
        {
            var later = Enumerable.Range(1, momentCount - 1).Select(i => interval * i / (momentCount - 1));
            return draw.Decide(HallState.FromModel(draw.Scenario, TimeSpan.Zero, later), draw.JointOptions);
        }

        (string Name, Decision Decision)[] methods =
        [
            (StudyDraw.PaperSeries, draw.Decide(draw.Hall, draw.PaperOptions)),
            ("joint, 3 moments", JointFor(3)),
            (ImpairmentStudies.UnawareSeries, draw.Decide(draw.Hall, draw.JointOptions)),
            ("joint, 5 moments", JointFor(5)),
        ];
        return from step in Enumerable.Range(0, TimeSteps + 1)
               let hall = HallState.FromModel(draw.Scenario, interval * step / TimeSteps)
               from method in methods
               let rates = UplinkRates.Of(hall, method.Decision)
               from sample in RateSweep.MinAndMean(method.Name, (double)step / TimeSteps, rates)
               select sample;
    }
}
