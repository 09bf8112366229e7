using Hil.Core.Randomness;
using static System.FormattableString;

namespace Hil.Benchmarks.Calibration;

/// <summary>
/// Seeded surfaces and benches of every kind that the simulator has, with effects that no fitted model includes.
/// </summary>
internal static class MixedCases
{
    public static (string Name, SimulatedCase Case) Draw(int seed)
    {
        var random = SeededRandom.Create(seed, "mixed case");
        T Pick<T>(params T[] choices) => choices[random.Next(choices.Length)];
        var (columns, rows) = (random.Next(5, 10), random.Next(3, 7));
        var grid = Invariant($"columns = {columns}\nrows = {rows}\n");
        var layout = Pick(
            ("grid", grid + "pitch = 0.005"),
            ("grid", grid + "pitch = 0.008"),
            ("unequal pitch", grid + "pitch = [0.005, 0.011]"),
            ("staggered", Staggered(columns, rows)),
            ("circular", Circular(3)),
            ("shared controls", Invariant($"columns = {2 * columns}\nrows = {rows}\npitch = 0.005\ngroup = [2, 1]"))
        );
        var loading = Invariant($"loading = {random.NextUniform(0.05, 0.25):0.00}");
        var feed = Pick(
            ("radial", "feed = [0.002, 0]", ""),
            ("three feeds", "feeds = [[-0.011, 0], [0.012, 0.004], [0, -0.009]]", ""),
            ("horn", "horn = [0.01, -0.03, 0.08]", ""),
            ("waveguides", $"row_waveguides = \"{Pick("left", "right", "alternating")}\"", loading),
            ("waveguides", "row_waveguides = \"left\"", loading),
            ("cavity", "feed = [0.004, 0.003]", loading),
            ("irregular cavity", "feed = [0.004, 0.003]", loading + "\nirregular_cavity = true")
        );
        var directions = Pick(1, 4, 16, 36, 36);
        (string Name, string Keys)[] ofSurface =
        [
            ("", ""),
            ("", ""),
            ("supply sag", "supply_sag = 0.1"),
            ("heating", "heating_deg = 8"),
            ("heating", "heating_deg = 30"),
            ("compression", "compression_point = 1.5"),
        ];
        (string Name, string Keys)[] ofRange =
        [
            ("near", "source_distance = 0.3\npivot_offset = [0.012, -0.008, 0.015]\nsource_exponent = 4"),
            ("crooked table", "axis_zero_deg = [1.5, -3]\naxis_scale = [0.96, 1]"),
            ("cable", "cable_phase = [0.4, 0.1]"),
            ("echo", "range_echo = 0.05"),
        ];
        var fault = Pick([.. ofSurface, .. directions >= 16 ? ofRange : []]);
        var isVaractor = random.Next(5) == 0;
        var hasPhase = directions > 1 || isVaractor || random.Next(2) == 0;
        var toml = Invariant(
            $"""
            [surface]
            {layout.Item2}
            {feed.Item2}
            levels = {(isVaractor ? 8 : 2)}
            guided_wavenumber = 360
            [simulation]
            wavenumber_error = 0.04
            feeder_loss = 3
            gain_error_db = 0.6
            phase_error_deg = 5
            off_leakage = 0.08
            direct_leakage = 0.05
            dead_elements = {random.Next(2)}
            coupling = {Pick(0, 0.03, 0.08)}
            coupling_kind = "{Pick("fixed", "pattern-dependent")}"
            {(isVaractor ? "varactor = \"SMV1405\"" : "")}
            {feed.Item3}
            {fault.Keys}
            """
        );
        var drawn = new SimulatedCase(toml, Pick(600, 1200, 2400), directions, seed)
        {
            SignalToNoiseDb = Pick(25, 35, 45),
            HasPhase = hasPhase,
            RepeatEvery = Pick(0, 0, 12),
            StatedDistance = fault.Name == "near" ? 0.31 : null,
        };
        string[] words = [layout.Item1, feed.Item1, isVaractor ? "varactor" : "", hasPhase ? "" : "powers", fault.Name];
        return (string.Join(", ", words.Where(word => word.Length > 0)), drawn);
    }

    /// <summary>Every other row is shifted by half a pitch.</summary>
    public static string Staggered(int columns, int rows) =>
        Positions(
            from row in Enumerable.Range(0, rows)
            from column in Enumerable.Range(0, columns)
            select (0.007 * (column - (columns / 2.0) + (row % 2 * 0.5)), 0.006 * (row - (rows / 2.0)))
        );

    /// <summary>Rings of 6, 12, 18 and so on.</summary>
    public static string Circular(int rings) =>
        Positions(
            from ring in Enumerable.Range(1, rings)
            from step in Enumerable.Range(0, 6 * ring)
            let angle = Math.Tau * step / (6 * ring)
            select (0.007 * ring * Math.Cos(angle), 0.007 * ring * Math.Sin(angle))
        );

    private static string Positions(IEnumerable<(double X, double Y)> points) =>
        $"positions = "
        + $"[{string.Join(", ", points.Select(point => Invariant($"[{point.X:0.000000}, {point.Y:0.000000}]")))}]";
}
