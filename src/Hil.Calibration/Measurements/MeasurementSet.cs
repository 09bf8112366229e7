using Hil.Core.Input;
using Hil.Core.Surfaces;
using UnitsNet;
using static System.FormattableString;

namespace Hil.Calibration.Measurements;

/// <summary>The readings that a calibration is fitted to.</summary>
/// <param name="HasPhase">False when only the readings' magnitudes were measured.</param>
public sealed record MeasurementSet(IReadOnlyList<Reading> Readings, bool HasPhase)
{
    /// <summary>The most elements that can be calibrated at once.</summary>
    public const int MaxElements = 4096;

    /// <summary>The most readings of one fit. A surface of over 100 elements is allowed fewer.</summary>
    public const int MaxReadings = 1_000_000;
    private const long MaxLevelsInAll = 100_000_000;

    /// <summary>What messages call these readings: a file's name, or a device's.</summary>
    public string Source { get; init; } = "the measurements";

    /// <summary>What reading the file left out or assumed.</summary>
    public IReadOnlyList<string> Notes { get; init; } = [];

    /// <summary>Which angles the table set. Errors of zero and scale are fitted for those axes.</summary>
    public TableMount Mount { get; init; }

    /// <summary>The mean squared scatter of repeated readings, where references showed it.</summary>
    internal double? RepeatNoise { get; init; }

    /// <summary>Doubts about the readings, which a calibration made from them repeats.</summary>
    internal IReadOnlyList<string> Warnings { get; init; } = [];

    /// <summary>What was done to the readings, which a calibration made from them records.</summary>
    internal IReadOnlyDictionary<string, string> Conditions { get; init; } = new Dictionary<string, string>();

    internal MeasurementSet AtDistance(Length? distance) =>
        distance is null
            ? this
            : this with
            {
                Readings = [.. Readings.Select(reading => reading with { Distance = distance })],
            };

    internal static void RequireSize(string source, long readings, int elements)
    {
        if (elements > MaxElements)
        {
            throw new InputException(
                Invariant(
                    $"{source}: the surface has {elements} elements; at most {MaxElements} can be calibrated at once."
                )
            );
        }

        var most = Math.Min(MaxReadings, MaxLevelsInAll / elements);
        if (readings > most)
        {
            throw new InputException(
                Invariant(
                    $"{source}: {readings} readings are too many; at most {most} are allowed for {elements} elements."
                )
            );
        }
    }
}
