using Hil.Calibration.Gating;
using UnitsNet;

namespace Hil.Calibration.Touchstone;

/// <summary>Which numbers in each Touchstone file are the readings.</summary>
public sealed record TouchstoneSelection
{
    /// <summary>Ports as an analyser numbers them, from 1. Default: S21, or S11 in a one-port file.</summary>
    public (int To, int From)? Parameter { get; init; }

    /// <summary>The sweep's nearest point to each is read. Empty for the surface's own frequency.</summary>
    public IReadOnlyList<Frequency> Frequencies { get; init; } = [];

    /// <summary>
    /// Applied to each whole sweep before its points are read, with one centre for all files. Null for none.
    /// </summary>
    public TimeGate? Gate { get; init; }
}
