using Hil.Core.Responses;
using static System.FormattableString;

namespace Hil.Calibration.Models;

/// <param name="Rings">How many rings of neighbours have coefficients of their own.</param>
/// <param name="Waves">Whether coupling goes on beyond them, as the near and far field of a small antenna.</param>
internal sealed record CouplingForm(CouplingKind Kind, int Rings, CouplingSymmetry Symmetry, bool Waves)
{
    public override string ToString()
    {
        var near = Rings == 0 ? null : Invariant($"{Symmetry.ToString().ToLowerInvariant()} over {Rings} ring{(Rings == 1 ? "" : "s")}");
        var reach = string.Join(", then ", new[] { near, Waves ? "as a spreading wave" : null }.OfType<string>());
        return $"{(Kind == CouplingKind.Fixed ? "fixed" : "pattern-dependent")} coupling ({reach})";
    }
}
