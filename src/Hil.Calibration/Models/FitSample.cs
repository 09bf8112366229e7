using System.Numerics;
using Hil.Core.Surfaces;

namespace Hil.Calibration.Models;

/// <summary>A pattern, with its direction and phase group as indices into a <see cref="FitData"/>.</summary>
/// <param name="Time">Its place among the readings, from 0 to 1.</param>
/// <param name="Fill">The mean level over the highest that the surface has.</param>
/// <param name="Previous">The reading before it.</param>
internal readonly record struct FitSample(
    Pattern Pattern,
    int Direction,
    int Group,
    double Time,
    double Fill,
    Complex Previous
);
