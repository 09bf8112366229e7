using System.Numerics;
using Hil.Core.Input;
using UnitsNet;

namespace Hil.Calibration.Touchstone;

/// <summary>
/// The S-parameters in a Touchstone file of version 1 or 2. Z and Y data are converted, and nothing is renormalised.
/// </summary>
/// <param name="Frequencies">The frequencies, in the file's order.</param>
/// <param name="Scattering">For each frequency, S[row, column] with ports counted from 0.</param>
/// <param name="References">Each port's reference impedance in ohms, at the first frequency.</param>
public sealed record TouchstoneFile(
    IReadOnlyList<Frequency> Frequencies,
    IReadOnlyList<Complex[,]> Scattering,
    IReadOnlyList<Complex> References
)
{
    internal const long MaxBytes = 100_000_000;

    /// <summary>The number of ports.</summary>
    public int Ports => References.Count;

    /// <summary>Reads a file. In version 1 its name gives the number of ports, as in x.s2p.</summary>
    /// <exception cref="Core.Input.InputException">
    /// The file is malformed or empty, or holds mixed-mode, G or H data, or has a complex R.
    /// </exception>
    public static TouchstoneFile Read(string path) => TouchstoneParser.Parse(TextFile.Read(path, MaxBytes), path);
}
