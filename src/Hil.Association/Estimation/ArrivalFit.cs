using Hil.Core.Channels;

namespace Hil.Association.Estimation;

/// <summary>The plane waves that best explain one AP's captures, and how well they do.</summary>
/// <param name="Arrivals">One for each stream. From magnitudes alone the amplitudes are real.</param>
/// <param name="ModelError">
/// The misfit beyond the noise, as the rms relative error of the element coefficients that would cause it: an estimate
/// of <see cref="ApState.Uncertainty"/>. Null when there are too few captures to leave a misfit.
/// </param>
public sealed record ArrivalFit(IReadOnlyList<Arrival> Arrivals, double? ModelError)
{
    /// <summary>
    /// The share of the readings' power, noise aside, that these waves leave unexplained; null when there are too few
    /// captures to tell.
    /// </summary>
    internal double? Unexplained { get; init; }
}
