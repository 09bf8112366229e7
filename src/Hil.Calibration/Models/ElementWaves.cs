using System.Numerics;

namespace Hil.Calibration.Models;

/// <summary>The state of every element during one reading.</summary>
/// <param name="Weights">v: the output is v^T times the incident waves.</param>
/// <param name="PortGains">The gain from each element's output to the port, echoes included.</param>
/// <param name="Excitation">The wave that reaches each element.</param>
internal readonly record struct ElementWaves(
    Complex[] Responses,
    Complex[] Weights,
    Complex[] PortGains,
    Complex[] Excitation
);
