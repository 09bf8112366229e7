using System.Text.Json.Serialization;
using UnitsNet;

namespace Hil.Calibration.Results;

/// <summary>The wave exp(-(alpha + j beta) rho) from the feed that is closest to the fitted feeder.</summary>
/// <param name="Wavenumber">beta.</param>
/// <param name="Attenuation">alpha, in nepers.</param>
/// <param name="Match">The share of the feeder's power that this wave explains, from 0 to 1.</param>
public sealed record GuidedWave(
    [property: JsonPropertyName("wavenumber_rad_per_m")] ReciprocalLength Wavenumber,
    [property: JsonPropertyName("attenuation_np_per_m")] ReciprocalLength Attenuation,
    double Match
);
