namespace Hil.Association.Studies;

/// <summary>Lists one study for each of the paper's eleven result figures, with its name, title and axes.</summary>
internal static class PaperStudies
{
    private static readonly StudyAxis Uavs = new("uavs", "UAVs, K");
    private static readonly StudyAxis ServingAps = new("serving_aps", "Serving APs, J");
    private static readonly StudyAxis Efficiency = new(
        "energy_efficiency",
        "Energy efficiency (bit/s/Hz/W)",
        Logarithmic: true
    );
    private static readonly StudyAxis Share = new("share", "Cumulative share");

    public static IReadOnlyList<Study> All { get; } =
    [
        new(
            "min-rate",
            "Minimum rate against the number of UAVs",
            Uavs,
            [StudyAxis.MinRate with { Logarithmic = true }],
            draw => PaperRateSamples.AgainstUavs(draw, metrics => metrics.MinRate)
        ),
        new(
            "mean-rate",
            "Mean rate against the number of UAVs",
            Uavs,
            [StudyAxis.MeanRate with { Logarithmic = true }],
            draw => PaperRateSamples.AgainstUavs(draw, metrics => metrics.MeanRate)
        ),
        new("energy", "Energy efficiency against the number of UAVs", Uavs, [Efficiency], draw =>
            PaperRateSamples.AgainstUavs(draw, metrics => metrics.EnergyEfficiency)
        ),
        new(
            "fairness",
            "Fairness against the size of the serving set",
            ServingAps,
            [new("jain", "Jain's index")],
            PaperRateSamples.Fairness
        ),
        new(
            "rate-cdf",
            "Distribution of the UAVs' rates",
            new("rate", "Rate (bit/s/Hz)", Logarithmic: true),
            [Share],
            PaperRateSamples.RateDistribution
        )
        {
            Shape = StudyShape.Distribution,
        },
        new(
            "reversal",
            "How often the farther AP has the higher score",
            Uavs,
            [new("reversal_probability", "Share of AP pairs reversed")],
            PaperScoreSamples.Reversal
        ),
        new(
            "height",
            "One link's score against the AP's height",
            new("height_m", "Height above the UAV, z (m)"),
            [new("normalised_score", "Score over its maximum")],
            PaperScoreSamples.Height
        )
        {
            Shape = StudyShape.Curves,
        },
        new(
            "saturation",
            "What each further AP adds, under the probe",
            ServingAps,
            [new("marginal_gain", "Marginal gain (bit/s/Hz)")],
            PaperScoreSamples.Saturation
        ),
        new(
            "overlap-cdf",
            "Distribution of the selected links' overlap",
            new("overlap", "Overlap ratio", Logarithmic: true),
            [Share],
            PaperScoreSamples.OverlapDistribution
        )
        {
            Shape = StudyShape.Distribution,
        },
        new(
            "runtime",
            "Rate against run time in a small system",
            Uavs,
            [StudyAxis.MeanRate, new("seconds", "Run time (s)", Logarithmic: true)],
            PaperRateSamples.Runtime
        )
        {
            Shape = StudyShape.Scatter,
        },
        new(
            "spread",
            "Overlap against the spread of the clusters",
            new("spread_m", "Cluster half-width (m)"),
            [new("overlap", "Mean overlap ratio", Logarithmic: true)],
            PaperScoreSamples.Spread
        ),
    ];
}
