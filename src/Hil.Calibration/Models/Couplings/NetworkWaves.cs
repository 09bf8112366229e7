using System.Numerics;

namespace Hil.Calibration.Models.Couplings;

/// <summary>
/// The solved waves of one reading under loaded coupling. Solving is most of a step's work, so they are kept for its
/// derivatives.
/// </summary>
internal sealed class NetworkWaves(Complex[] weights, Complex[]? excitation)
{
    /// <summary>v: the output is v^T h.</summary>
    public Complex[] Weights => weights;

    /// <summary>The wave that reaches each element. Null until it has been needed.</summary>
    public Complex[]? Excitation { get; set; } = excitation;

    /// <summary>The gain from each element's output to the port. Null until it has been needed.</summary>
    public Complex[]? PortGains { get; set; }
}
