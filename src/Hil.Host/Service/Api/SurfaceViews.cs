using System.Text.Json.Serialization;

namespace Hil.Host.Service.Api;

// The bodies of the routes under /aps. A direction is a pair of theta and phi, in degrees.

/// <summary>A level for each element.</summary>
[JsonUnmappedMemberHandling(JsonUnmappedMemberHandling.Disallow)]
internal sealed record PatternBody(int[] Levels);

/// <summary>What is left out stays as it is.</summary>
[JsonUnmappedMemberHandling(JsonUnmappedMemberHandling.Disallow)]
internal sealed record SetupRequest(
    double? ThetaDeg = null,
    double? PhiDeg = null,
    double? FrequencyHz = null,
    bool? Rf = null
);

/// <summary>The table's angles, the frequency and the state of RF.</summary>
/// <param name="ThetaDeg">Null while a job has the table, or when it does not know its position.</param>
/// <param name="Rf">Null where the bench file names no source.</param>
internal sealed record SetupView(double? ThetaDeg, double? PhiDeg, double FrequencyHz, bool? Rf, bool HasTurntable);

/// <summary>One reading, and where it was taken.</summary>
/// <param name="Unit">dB for a network analyser's S21, dBFS for a receiver of unknown scale, else dBm.</param>
/// <param name="PhaseDeg">Of the reading. The source's direction is in theta and phi.</param>
internal sealed record ReadingView(
    double Level,
    string Unit,
    double? PhaseDeg,
    double? ThetaDeg,
    double? PhiDeg,
    double FrequencyHz,
    string RunId
);

/// <summary>Patterns to measure now.</summary>
/// <param name="Name">Of the run that keeps the readings. Another name begins another run.</param>
[JsonUnmappedMemberHandling(JsonUnmappedMemberHandling.Disallow)]
internal sealed record ReadingsRequest(
    int[][] Patterns,
    double? ThetaDeg = null,
    double? PhiDeg = null,
    double? FrequencyHz = null,
    int? Port = null,
    string? Name = null
);

/// <summary>A reading for each pattern.</summary>
/// <param name="Unit">That of 20 log10 of a reading's magnitude.</param>
internal sealed record ReadingsView(string RunId, double[] Re, double[] Im, bool HasPhase, string Unit);

/// <summary>The beams and nulls to design a pattern for.</summary>
/// <param name="Codebook">A pattern for each of these directions, each with the beams and nulls besides.</param>
[JsonUnmappedMemberHandling(JsonUnmappedMemberHandling.Disallow)]
internal sealed record SteerRequest(
    double[][]? Beams = null,
    double[][]? Nulls = null,
    double? SidelobesDb = null,
    double[][]? Codebook = null,
    double? FrequencyHz = null
);

/// <summary>A designed pattern and the nominal hologram, with their predicted levels.</summary>
internal sealed record SteerView(
    int[] Levels,
    int[] NominalLevels,
    IReadOnlyList<double> BeamsDb,
    IReadOnlyList<double> NominalBeamsDb,
    IReadOnlyList<double> NullsDb,
    double? SidelobeDb,
    string Unit,
    bool Calibrated,
    IReadOnlyList<string> Warnings
);

/// <summary>Patterns and directions to predict the readings for.</summary>
[JsonUnmappedMemberHandling(JsonUnmappedMemberHandling.Disallow)]
internal sealed record PredictRequest(int[][] Patterns, double[][] Directions, double? FrequencyHz = null);

/// <summary>Every pattern at the first direction, then at the second, and so on.</summary>
internal sealed record PredictionsView(double[] Re, double[] Im, bool Calibrated, string[] Warnings);

/// <summary>The beam that a model predicts for a pattern.</summary>
/// <param name="GainDb">
/// Against the peak: size x size over the direction cosines, row by row from v = -1; null beyond the horizon.
/// </param>
/// <param name="SteeredDb">About the level of a beam that is steered to broadside.</param>
internal sealed record BeamView(
    int Size,
    double?[] GainDb,
    bool Calibrated,
    double PeakDb,
    double SteeredDb,
    string Unit
);

/// <summary>A calibration's error, faulty elements and feeder maps.</summary>
/// <param name="GainDb">Each element's coefficient against the nominal one; null at a faulty element.</param>
/// <param name="RunId">The run that measured it, if one did.</param>
internal sealed record CalibrationView(
    string Model,
    double? ValidationNmseDb,
    int[] FaultyElements,
    double?[] GainDb,
    double?[] PhaseDeg,
    DateTimeOffset? Measured,
    string? RunId,
    string[] Warnings
);
