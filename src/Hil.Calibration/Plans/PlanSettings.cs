using Hil.Calibration.Measurements;
using Hil.Core.Channels;
using Hil.Core.Input;
using Hil.Core.Surfaces;
using UnitsNet;

namespace Hil.Calibration.Plans;

/// <summary>What a calibration measures. The defaults suit a fixed source at broadside.</summary>
public sealed record PlanSettings
{
    /// <summary>The least value of <see cref="LargestBlock"/>.</summary>
    public const int SmallestBlock = 16;

    /// <summary>The most rounds that a bench file may ask for.</summary>
    public const int MaxRepeats = 1000;

    /// <summary>36 directions in rings out to 70 degrees, ordered so that a two-axis turntable never rewinds.</summary>
    public static IReadOnlyList<Direction> TurntableDirections { get; } =
    [Direction.Broadside, .. Ring(20, 5, 1), .. Ring(38, 8, -1), .. Ring(54, 10, 1), .. Ring(70, 12, -1)];

    /// <summary>15 directions in the plane phi = 0, for a turntable with one axis.</summary>
    public static IReadOnlyList<Direction> SingleAxisDirections { get; } =
    [.. Enumerable.Range(-7, 15).Select(step => Direction.FromDegrees(10 * step, 0))];

    /// <summary>How the patterns are chosen. Default: Hadamard codes.</summary>
    public PatternCode Code { get; init; } = PatternCode.Hadamard;

    /// <summary>Over which readings the receiver keeps its phase. Default: all of them.</summary>
    public Coherence Receiver { get; init; } = Coherence.Throughout;

    /// <summary>Where the source stands, in the order visited. Default: broadside.</summary>
    public IReadOnlyList<Direction> Directions { get; init; } = [Direction.Broadside];

    /// <summary>The frequencies to measure at. Empty for the surface's own.</summary>
    public IReadOnlyList<Frequency> Frequencies { get; init; } = [];

    /// <summary>
    /// The number of rounds, each with new patterns. Default: 2, or 8 at most when <see cref="TargetErrorDb"/> is set.
    /// </summary>
    public int? Repeats { get; init; }

    /// <summary>The prediction error, in dB, at which the remaining rounds may be left out.</summary>
    public double? TargetErrorDb { get; init; }

    /// <summary>The seed of the random patterns. Default: 1.</summary>
    public int Seed { get; init; } = 1;

    /// <summary>The most patterns in a block, references included: at least <see cref="SmallestBlock"/>.</summary>
    public int LargestBlock { get; init; } = 128;

    /// <summary>The highest level that a bias limit allows. Default: the surface's highest.</summary>
    public int? HighestLevel { get; init; }

    /// <summary>The distance from the table's pivot to the source. Null for a far source.</summary>
    public Length? Distance { get; init; }

    /// <summary>
    /// A bench goes on beyond the usual rounds while a richer model pays, up to this many readings. It does not when
    /// <see cref="Repeats"/> is set.
    /// </summary>
    public int MostReadings { get; init; } = 10_000;

    /// <summary>These settings with whatever a <c>[calibration]</c> table sets.</summary>
    internal PlanSettings Override(TomlSection table) =>
        this with
        {
            Code = table["code"]?.Choice<PatternCode>() ?? Code,
            Directions = ReadDirections(table) ?? Directions,
            Distance = ReadDistance(table) ?? Distance,
            MostReadings = table["most_readings"]?.Integer(1, MeasurementSet.MaxReadings) ?? MostReadings,
            Frequencies = ReadFrequencies(table) ?? Frequencies,
            Repeats = table["repeats"]?.Integer(1, MaxRepeats) ?? Repeats,
            TargetErrorDb = table["accuracy"]?.Quantity(Dimension.Decibels, -100, -3) ?? TargetErrorDb,
            Seed = table["seed"]?.Integer(0, int.MaxValue) ?? Seed,
            LargestBlock = table["block"]?.Integer(SmallestBlock, 65_536) ?? LargestBlock,
        };

    private static Length? ReadDistance(TomlSection table)
    {
        var metres = table["distance"]?.Quantity(Dimension.Length, Reading.NearestSource, Reading.FarthestSource);
        return metres is null ? null : Length.FromMeters(metres.Value);
    }

    private static Frequency[]? ReadFrequencies(TomlSection table)
    {
        var values = table["frequencies"]?.List(1, 201, "frequencies");
        return values?.Select(value => Frequency.FromHertz(value.Quantity(Dimension.Frequency, 1e6, 1e13))).ToArray();
    }

    private static Direction[]? ReadDirections(TomlSection table)
    {
        var thetaPhi = table["directions"];
        var azimuthElevation = table["azimuth_elevation"];
        if (thetaPhi is not null && azimuthElevation is not null)
        {
            throw azimuthElevation.Error("is given beside directions; give only one of them");
        }

        var mount = azimuthElevation is null ? TableMount.ThetaPhi : TableMount.AzimuthElevation;
        return (thetaPhi ?? azimuthElevation)
            ?.List(1, 10_000, "directions")
            .Select(value => ReadDirection(value, mount))
            .ToArray();
    }

    // Two angles, or the first alone with 0 for the second.
    private static Direction ReadDirection(TomlValue value, TableMount mount)
    {
        var (first, second) = mount.AxisNames();
        var angles = value.IsList ? value.List(2, 2, $"angles ({first}, {second})") : [value];
        var widest = mount == TableMount.ThetaPhi ? 360 : 90;
        return mount.DirectionAt(
            angles[0].Quantity(Dimension.Degrees, -90, 90),
            angles.ElementAtOrDefault(1)?.Quantity(Dimension.Degrees, -widest, widest) ?? 0
        );
    }

    // Evenly spaced in phi, in rising or falling order. The offset of 0.3 steps keeps the ring off the principal
    // planes.
    private static IEnumerable<Direction> Ring(double theta, int count, int sense) =>
        Enumerable
            .Range(0, count)
            .Select(i => Direction.FromDegrees(theta, sense * Math.Round(((i + 0.3) * 360 / count) - 180)));
}
