using System.Numerics;
using UnitsNet;

namespace Hil.Calibration.Touchstone;

/// <summary>One S-parameter of one file, at every point of its sweep.</summary>
internal sealed record ListedTrace(string Parameter, IReadOnlyList<Frequency> Frequencies, Complex[] Values);
