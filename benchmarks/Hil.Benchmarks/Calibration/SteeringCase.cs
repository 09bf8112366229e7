using System.Numerics;
using Hil.Calibration.Fitting;
using Hil.Calibration.Measurements;
using Hil.Calibration.Results;
using Hil.Calibration.Steering;
using Hil.Core.Randomness;
using Hil.Core.Surfaces;
using static System.FormattableString;

namespace Hil.Benchmarks.Calibration;

/// <summary>
/// A simulated surface that is calibrated from noisy readings, and whose beams are then judged on its truth.
/// </summary>
internal sealed class SteeringCase(SimulatedCase simulated)
{
    private const int ReferencePhases = 72;

    private const string Built = """
        [simulation]
        wavenumber_error = 0.04
        feeder_loss = 3
        gain_error_db = 0.5
        phase_error_deg = 5
        off_leakage = 0.08
        direct_leakage = 0.05
        dead_elements = 2

        """;

    private const string Fixed = "coupling = 0.06\ncoupling_kind = \"fixed\"\n";
    private const string Loaded = "coupling = 0.06\ncoupling_kind = \"pattern-dependent\"\n";
    private const string Varactor = "varactor = \"SMV1405\"\n";

    public static IReadOnlyDictionary<string, SteeringCase> All { get; } =
        new Dictionary<string, SteeringCase>
        {
            ["PIN 16 x 16"] = Of(16, 16, 2, "", "", 2000),
            ["PIN 16 x 16, fixed coupling"] = Of(16, 16, 2, "", Fixed, 2000),
            ["PIN 16 x 16, loaded"] = Of(16, 16, 2, "", Loaded, 2000),
            ["Varactor 16 x 16"] = Of(16, 16, 16, "", Varactor, 2000),
            ["PIN 8 x 8, loaded, sagging supply"] = Of(8, 8, 2, "", Loaded + "supply_sag = 0.2", 800),
            ["Varactor 8 x 8, loaded"] = Of(8, 8, 16, "", Loaded + Varactor, 1000),
            ["PIN 8 x 6, cavity"] = Of(8, 6, 2, "feed = [0.004, 0.003]", Loaded + "loading = 0.2", 2000),
            ["PIN 12 x 8 in blocks of 1 x 2"] = Of(12, 8, 2, "group = [1, 2]", "", 600),
        };

    public FrequencyFit Fit => field ??= Calibrator.Fit(simulated.Measure(), simulated.Surface).Fits[0];

    /// <summary>Directions within 60 degrees of broadside. None of them was calibrated.</summary>
    public static Direction[] Directions(int count, string purpose = "beams")
    {
        var random = SeededRandom.Create(1, purpose);
        Direction Draw(int _) =>
            Direction.FromDegrees(60 * Math.Sqrt(random.NextDouble()), random.NextUniform(-180, 180));
        return [.. Enumerable.Range(0, count).Select(Draw)];
    }

    /// <summary>
    /// Beams, each with a null at least 0.4 away in direction cosines, which is outside a beam of 16 x 16.
    /// </summary>
    public static IEnumerable<BeamRequest> BeamsWithNulls(int count) =>
        Directions(10 * count)
            .Zip(Directions(10 * count, "nulls"))
            .Where(pair => double.Hypot(pair.First.U - pair.Second.U, pair.First.V - pair.Second.V) > 0.4)
            .Select(pair => new BeamRequest { Beams = [pair.First], Nulls = [pair.Second] })
            .Take(count);

    public double TrueDb(Pattern pattern, Direction direction) =>
        Decibels.OfAmplitude(simulated.TrueReading(pattern, direction));

    /// <summary>
    /// The best level that a phase search on the truth finds, with none of the designer's code. Each element's effect
    /// is read from the truth by changing it alone: first from all off, then from the best pattern so far.
    /// </summary>
    public double ReferenceDb(Direction direction)
    {
        var best = Pattern.Uniform(simulated.Surface.ElementCount, 0);
        for (var round = 0; round < 2; round++)
        {
            best = PhaseSearch(best, direction).Append(best).MaxBy(pattern => TrueDb(pattern, direction))!;
        }

        return TrueDb(best, direction);
    }

    private static SteeringCase Of(int columns, int rows, int levels, string surface, string faults, int readings) =>
        new(
            new SimulatedCase(
                Invariant($"[surface]\ncolumns = {columns}\nrows = {rows}\n")
                    + Invariant($"levels = {levels}\nguided_wavenumber = 360\n{surface}\n")
                    + Built
                    + faults,
                readings,
                36
            )
        );

    private IEnumerable<Pattern> PhaseSearch(Pattern around, Direction direction)
    {
        int[] levels = [.. Enumerable.Range(0, simulated.Surface.WireLevels)];
        Complex ReadingWith(int element, int level)
        {
            var changed = around.Levels.ToArray();
            changed[element] = (ushort)level;
            return simulated.TrueReading(new Pattern(changed), direction);
        }

        var readings = Enumerable
            .Range(0, around.Count)
            .Select(n => Array.ConvertAll(levels, level => ReadingWith(n, level)))
            .ToArray();
        for (var step = 0; step < ReferencePhases; step++)
        {
            var turn = Complex.FromPolarCoordinates(1, 2 * Math.PI * step / ReferencePhases);
            yield return new Pattern([
                .. readings.Select(own => (ushort)levels.MaxBy(level => (turn * own[level]).Real)),
            ]);
        }
    }
}
