namespace Hil.Calibration.Results;

/// <summary>
/// The noise power of a reading z, in the readings' unit squared: Receiver + Element sum |g a|^2 + Distortion |z|^2.
/// </summary>
/// <param name="Receiver">Added after the feeder.</param>
/// <param name="Element">
/// Added at each element, and so passed on by those that are on. Zero unless the readings show it.
/// </param>
/// <param name="Distortion">In proportion to the signal. Zero unless the readings show it.</param>
public sealed record NoiseTerms(double Receiver, double Element, double Distortion)
{
    /// <summary>The paper's RF-chain quality factor: the share of the output that is signal, not distortion.</summary>
    public double ChainQuality => 1 / (1 + Distortion);
}
