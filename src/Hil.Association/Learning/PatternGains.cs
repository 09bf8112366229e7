namespace Hil.Association.Learning;

/// <summary>
/// The power that one pattern passes of one stream's parts, each of the power that the plan gives the stream.
/// </summary>
/// <param name="Direct">Of the planned ray.</param>
/// <param name="Near">Of echoes from around the planned direction.</param>
/// <param name="Diffuse">Of echoes from everywhere.</param>
internal readonly record struct PatternGains(double Direct, double Near, double Diffuse)
{
    /// <param name="nearShare">The share of the echoes that come from around the planned direction.</param>
    public double Echoes(double nearShare) => (nearShare * Near) + ((1 - nearShare) * Diffuse);
}
