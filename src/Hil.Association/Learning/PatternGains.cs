namespace Hil.Association.Learning;

/// <summary>
/// The output power under one pattern from each part of one stream, if that part had the power that the flight plan
/// gives the stream.
/// </summary>
/// <param name="Direct">Of the planned ray.</param>
/// <param name="Near">Of echoes from around the planned direction.</param>
/// <param name="Diffuse">Of echoes from everywhere.</param>
internal readonly record struct PatternGains(double Direct, double Near, double Diffuse)
{
    /// <summary>The gain for the mixture of near and diffuse echoes.</summary>
    /// <param name="nearShare">The share of the echoes that come from around the planned direction.</param>
    public double Echoes(double nearShare) => (nearShare * Near) + ((1 - nearShare) * Diffuse);
}
