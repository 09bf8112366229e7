using Hil.Calibration.Steering;

namespace Hil.Host.Steering;

/// <summary>Designed patterns with their figures, as <c>--json</c> prints them.</summary>
/// <param name="Warnings">Those of every pattern, each once.</param>
internal sealed record SteeringResult(
    double FrequencyHz,
    bool Calibrated,
    IReadOnlyList<SteeringResult.PatternFigures> Patterns,
    IReadOnlyList<string> Warnings
)
{
    public static SteeringResult Of(
        SteeringSource source,
        IReadOnlyList<SteeredPattern> patterns,
        CancellationToken cancellationToken
    )
    {
        var rows = new PatternFigures[patterns.Count];
        var warnings = new IReadOnlyList<string>[patterns.Count];

        // A pattern's sidelobe and warnings are worked out on first use, which for a codebook takes long.
        Parallel.For(0, rows.Length, new ParallelOptions { CancellationToken = cancellationToken }, i =>
        {
            rows[i] = FiguresOf(patterns[i]);
            warnings[i] = patterns[i].Warnings;
        });
        return new(
            source.Frequency.Hertz,
            source.Fit is not null,
            rows,
            [.. source.Warnings, .. warnings.SelectMany(own => own).Distinct()]
        );
    }

    private static PatternFigures FiguresOf(SteeredPattern pattern)
    {
        var beams = pattern.Request.Beams.Select(
            (toward, i) =>
                new BeamFigures(toward.Theta.Degrees, toward.Phi.Degrees, pattern.BeamsDb[i], pattern.NominalBeamsDb[i])
        );
        var nulls = pattern.Request.Nulls.Zip(pattern.NullsDb, (toward, levelDb) =>
            new NullFigures(toward.Theta.Degrees, toward.Phi.Degrees, levelDb, pattern.BeamsDb.Min() - levelDb)
        );
        return new PatternFigures(
            pattern.Pattern.Levels.ToArray(),
            [.. beams],
            [.. nulls],
            pattern.SidelobeDb,
            pattern.ErrorDb
        );
    }

    internal sealed record PatternFigures(
        ushort[] Levels,
        BeamFigures[] Beams,
        NullFigures[] Nulls,
        double? SidelobeDb,
        double? ErrorDb
    );

    internal sealed record BeamFigures(double ThetaDeg, double PhiDeg, double LevelDb, double NominalLevelDb);

    internal sealed record NullFigures(double ThetaDeg, double PhiDeg, double LevelDb, double DepthDb);
}
