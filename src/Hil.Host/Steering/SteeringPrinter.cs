using Hil.Calibration.Files;
using Hil.Calibration.Steering;
using Hil.Core.Surfaces;
using Hil.Host.CommandLine;
using static System.FormattableString;

namespace Hil.Host.Steering;

/// <summary>Writes designed patterns as pattern files, and their predicted figures as sentences.</summary>
internal static class SteeringPrinter
{
    // A codebook can have a warning for each of thousands of rows.
    private const int MostWarnings = 12;

    /// <summary>CSV with the columns e0 to e{N-1}, after theta_deg and phi_deg if asked for.</summary>
    public static void WritePatternFile(TextWriter writer, IReadOnlyList<SteeredPattern> patterns, bool withDirections)
    {
        var directionColumns = withDirections ? "theta_deg,phi_deg," : "";
        writer.WriteLine(directionColumns + PatternFile.LevelColumns(patterns[0].Pattern.Count));
        foreach (var row in patterns)
        {
            var beam = row.Request.Beams[0];
            var direction = withDirections
                ? Invariant($"{beam.Theta.Degrees:0.#########},{beam.Phi.Degrees:0.#########},")
                : "";
            writer.WriteLine(direction + string.Join(',', row.Pattern.Levels.ToArray()));
        }
    }

    /// <summary>
    /// The pattern, any that was designed on the nominal surface, and the nominal hologram, each with its name.
    /// </summary>
    public static void WriteComparison(TextWriter writer, SteeredPattern steered, Pattern? bestOnNominal)
    {
        writer.WriteLine("name," + PatternFile.LevelColumns(steered.Pattern.Count));
        writer.WriteLine("steered," + string.Join(',', steered.Pattern.Levels.ToArray()));
        if (bestOnNominal is not null)
        {
            writer.WriteLine("best on the drawing," + string.Join(',', bestOnNominal.Levels.ToArray()));
        }

        writer.WriteLine("nominal hologram," + string.Join(',', steered.NominalPattern.Levels.ToArray()));
    }

    /// <summary>The predicted figures and the warnings, on standard error.</summary>
    public static void Summarise(Terminal terminal, SteeringResult result)
    {
        var lines = result.Patterns is [var only] ? DescribePattern(only) : DescribeCodebook(result.Patterns);
        foreach (var line in lines)
        {
            terminal.Progress(line);
        }

        terminal.Warn(result.Warnings.Take(MostWarnings));

        if (result.Warnings.Count > MostWarnings)
        {
            terminal.Warn(
                Invariant($"{result.Warnings.Count - MostWarnings} more are not shown here; --json lists them all.")
            );
        }
    }

    private static IEnumerable<string> DescribePattern(SteeringResult.PatternFigures row)
    {
        foreach (var beam in row.Beams)
        {
            yield return Invariant($"Beam at theta {beam.ThetaDeg:0.##}, phi {beam.PhiDeg:0.##}: ")
                + Invariant($"{beam.LevelDb:0.0} dB predicted, against {beam.NominalLevelDb:0.0} dB for ")
                + Invariant($"the nominal hologram ({beam.LevelDb - beam.NominalLevelDb:+0.0;-0.0} dB).");
        }

        foreach (var toward in row.Nulls)
        {
            yield return Invariant($"Null at theta {toward.ThetaDeg:0.##}, phi {toward.PhiDeg:0.##}: ")
                + Invariant($"{toward.DepthDb:0.0} dB below the beam.");
        }

        if (row.Nulls.Length > 0 && row.ErrorDb is { } errorDb)
        {
            var marginDb = row.Beams.Min(beam => beam.LevelDb) - errorDb;
            yield return Invariant($"The calibration's stated error is {marginDb:0} dB below the beam, ")
                + "and a real null may be no deeper.";
        }

        if (row.SidelobeDb is { } sidelobeDb)
        {
            yield return Invariant($"Highest sidelobe: {sidelobeDb:0.0} dB relative to the beam.");
        }
    }

    private static IEnumerable<string> DescribeCodebook(IReadOnlyList<SteeringResult.PatternFigures> rows)
    {
        var beams = rows.Select(row => row.Beams[0]).ToArray();
        var levelsDb = Array.ConvertAll(beams, beam => beam.LevelDb);
        var nominalDb = Array.ConvertAll(beams, beam => beam.NominalLevelDb);
        var gainDb = levelsDb.Average() - nominalDb.Average();
        yield return Invariant($"{rows.Count} beams: {levelsDb.Min():0.0} to {levelsDb.Max():0.0} dB predicted, ")
            + Invariant($"against {nominalDb.Min():0.0} to {nominalDb.Max():0.0} dB for the nominal holograms ")
            + Invariant($"({gainDb:+0.0;-0.0} dB on average).");
        if (rows.SelectMany(row => row.Nulls).Min(toward => (double?)toward.DepthDb) is { } depthDb)
        {
            yield return Invariant($"Shallowest null: {depthDb:0.0} dB below its beam.");
        }

        if (rows.Max(row => row.SidelobeDb) is { } sidelobeDb)
        {
            yield return Invariant($"Highest sidelobe: {sidelobeDb:0.0} dB relative to its beam.");
        }
    }
}
