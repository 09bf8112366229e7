using Hil.Core.Surfaces;

namespace Hil.Association;

/// <summary>Who serves whom in one interval, and under which patterns.</summary>
/// <param name="Scores">The probing score, by AP and then UAV; 0 at an AP that is not available.</param>
/// <param name="Serving">Each UAV's APs, best first.</param>
/// <param name="Drives">
/// By AP and then element, from 0 to 1, on the surface's levels if it has any. All 0 at an idle AP.
/// </param>
/// <param name="Patterns">The drives as level numbers. A continuous surface counts as a 16-bit DAC.</param>
/// <param name="Rates">
/// What the model predicts for each UAV under these drives at the interval's first moment, in bit/s/Hz.
/// </param>
public sealed record Decision(
    IReadOnlyList<IReadOnlyList<double>> Scores,
    IReadOnlyList<IReadOnlyList<int>> Serving,
    IReadOnlyList<IReadOnlyList<double>> Drives,
    IReadOnlyList<Pattern> Patterns,
    IReadOnlyList<double> Rates
);
