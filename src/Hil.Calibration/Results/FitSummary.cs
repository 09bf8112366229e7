namespace Hil.Calibration.Results;

/// <summary>
/// What a fit found at one frequency, and how far it can be trusted. Errors are mean squares over the signal's, in dB.
/// </summary>
public sealed record FitSummary
{
    /// <summary>The model that validation chose, in words.</summary>
    public required string Model { get; init; }

    /// <summary>False when it was fitted to powers alone.</summary>
    public required bool HasPhase { get; init; }

    /// <summary>The number of readings that were fitted, outliers included.</summary>
    public required int Readings { get; init; }

    /// <summary>The mean squared magnitude of the readings that were kept.</summary>
    public required double MeanPower { get; init; }

    /// <summary>The highest level that was measured.</summary>
    public required int HighestLevel { get; init; }

    /// <summary>
    /// The error on readings left out of the fit, their own noise included. Null when no reading could be spared.
    /// </summary>
    public required double? ValidationNmseDb { get; init; }

    /// <summary>
    /// The model's own error on a new pattern, misfit included and noise left out. After a scan of 12 directions or
    /// more it is that at new directions, and otherwise that at the measured ones.
    /// </summary>
    public required double PredictionNmseDb { get; init; }

    /// <summary>
    /// The model's own error at the measured directions. Null in a calibration from an earlier release.
    /// </summary>
    public double? MeasuredDirectionNmseDb { get; init; }

    /// <summary>
    /// The model's own error at directions that were not measured. Null when fewer than 5 were measured.
    /// </summary>
    public double? NewDirectionNmseDb { get; init; }

    /// <summary>
    /// The share of the residual that the errors count as misfit, from 0 to 1. Null without validation.
    /// </summary>
    public double? MisfitShare { get; init; }

    /// <summary>How the part of the residual that is not counted as misfit was shown to be noise.</summary>
    public NoiseEvidence NoiseEvidence { get; init; }

    /// <summary>The validation error against level, fill, direction and time. Null without validation.</summary>
    public ResidualProfile? Residuals { get; init; }

    /// <summary>What the readings showed of the antenna range. Whatever is not listed was as described.</summary>
    public IReadOnlyList<RangeQuantity> Range { get; init; } = [];

    /// <summary>
    /// Elements that no pattern switched. Their coefficients are those of the guided wave, and no measurement.
    /// </summary>
    public IReadOnlyList<int> UnknownElements { get; init; } = [];

    /// <summary>Where misfit was seen and a richer model lacked readings: about how many that model needs.</summary>
    public int? ReadingsForRicherModel { get; init; }

    /// <summary>
    /// The root-mean-square error of each feeder coefficient. The truth lies within 1.73 of these with 95% probability.
    /// </summary>
    public required IReadOnlyList<double> FeederUncertainty { get; init; }

    /// <summary>The feeder's uncertainty over its size, both as root mean squares.</summary>
    public required double RelativeUncertainty { get; init; }

    /// <summary>Elements that ignore their level and pass next to nothing.</summary>
    public required IReadOnlyList<int> DeadElements { get; init; }

    /// <summary>Elements that ignore their level and stay on.</summary>
    public required IReadOnlyList<int> StuckElements { get; init; }

    /// <summary>The rejected readings, by their index in the measurement set.</summary>
    public required IReadOnlyList<int> Outliers { get; init; }

    /// <summary>The noise that the residuals show.</summary>
    public required NoiseTerms Noise { get; init; }

    /// <summary>The guided wave that is closest to the fitted feeder.</summary>
    public required GuidedWave GuidedWave { get; init; }

    /// <summary>Signs that something is wrong with the surface or the measurement.</summary>
    public required IReadOnlyList<string> Warnings { get; init; }

    /// <summary>What these readings cannot determine, and what was assumed in its place.</summary>
    public required IReadOnlyList<string> Undetermined { get; init; }

    /// <summary>Every model that was fitted, in order, with its validation error.</summary>
    public required IReadOnlyList<ModelTrial> Trials { get; init; }
}
