using Hil.Calibration.Steering;

namespace Hil.Host.Steering;

/// <summary>Designed patterns with their figures, as <c>--json</c> prints them.</summary>
/// <param name="Warnings">Those of every pattern, each once.</param>
internal sealed record SteeringResult(
    double FrequencyHz,
    bool Calibrated,
    IReadOnlyList<SteeringResult.Row> Patterns,
    IReadOnlyList<string> Warnings
)
{
    public static SteeringResult Of(
        SteeringSource source,
        IReadOnlyList<SteeredPattern> patterns,
        CancellationToken cancellationToken
    )
    {
        var rows = new Row[patterns.Count];
        var warnings = new IReadOnlyList<string>[patterns.Count];
        Parallel.For(0, rows.Length, new ParallelOptions { CancellationToken = cancellationToken }, i =>
        {
            rows[i] = RowOf(patterns[i]);
            warnings[i] = patterns[i].Warnings;
        });
        return new(
            source.Frequency.Hertz,
            source.Fit is not null,
            rows,
            [.. source.Warnings, .. warnings.SelectMany(own => own).Distinct()]
        );
    }

    private static Row RowOf(SteeredPattern pattern)
    {
        var beams = pattern.Request.Beams.Select(
            (toward, i) =>
                new Beam(toward.Theta.Degrees, toward.Phi.Degrees, pattern.BeamsDb[i], pattern.NominalBeamsDb[i])
        );
        var nulls = pattern.Request.Nulls.Zip(pattern.NullsDb, (toward, levelDb) =>
            new Null(toward.Theta.Degrees, toward.Phi.Degrees, levelDb, pattern.BeamsDb.Min() - levelDb)
        );
        return new Row(pattern.Pattern.Levels.ToArray(), [.. beams], [.. nulls], pattern.SidelobeDb, pattern.ErrorDb);
    }

    internal sealed record Row(ushort[] Levels, Beam[] Beams, Null[] Nulls, double? SidelobeDb, double? ErrorDb);

    internal sealed record Beam(double ThetaDeg, double PhiDeg, double LevelDb, double NominalLevelDb);

    internal sealed record Null(double ThetaDeg, double PhiDeg, double LevelDb, double DepthDb);
}
