using static System.FormattableString;

namespace Hil.Benchmarks.Calibration;

/// <summary>The surfaces and ranges behind the manual's accuracy figures.</summary>
internal static class HardCases
{
    private const string Built = """
        [simulation]
        wavenumber_error = 0.04
        feeder_loss = 3
        gain_error_db = 0.5
        phase_error_deg = 5
        off_leakage = 0.08
        direct_leakage = 0.05
        coupling = 0.06
        coupling_kind = "pattern-dependent"

        """;

    public static IReadOnlyDictionary<string, SimulatedCase> All { get; } =
        new Dictionary<string, SimulatedCase>
        {
            ["grid"] = new(Grid(12, 12, "") + Built + "dead_elements = 2", 2000, 36),
            ["waveguides"] = new(Grid(16, 3, "row_waveguides = \"left\"") + Built + "loading = 0.15", 3600, 4),
            ["waveguides-16x16"] = new(
                Grid(16, 16, "row_waveguides = \"left\"") + Built + "loading = 0.15",
                10_000,
                36
            ),
            ["cavity"] = new(Grid(8, 6, "feed = [0.004, 0.003]") + Built + "loading = 0.2", 3600, 4),
            ["irregular-cavity"] = new(
                Grid(8, 6, "feed = [0.004, 0.003]") + Built + "loading = 0.2\nirregular_cavity = true",
                3600,
                4
            ),
            ["near-range"] = new(
                Grid(12, 12, "")
                    + Built
                    + "source_distance = 0.35\npivot_offset = [0.012, -0.018, "
                    + "0.01]\nsource_exponent = 4\naxis_zero_deg = [1, -2]",
                2000,
                36
            )
            {
                StatedDistance = 0.36,
            },
            ["self-heating"] = new(Grid(8, 8, "") + Built + "heating_deg = 30", 2000, 36),
            ["wall-echo"] = new(Grid(8, 8, "") + Built + "range_echo = 0.1", 2000, 36),
        };

    private static string Grid(int columns, int rows, string feed) =>
        Invariant($"[surface]\ncolumns = {columns}\nrows = {rows}\nlevels = 2\nguided_wavenumber = 360\n{feed}\n");
}
