using Hil.Core.Responses;
using static System.FormattableString;

namespace Hil.Calibration.Models;

/// <param name="Rings">How many rings of neighbours have coefficients of their own.</param>
/// <param name="Waves">Whether coupling goes on beyond them, as the near and far field of a small antenna.</param>
internal sealed record CouplingForm(CouplingKind Kind, int Rings, CouplingSymmetry Symmetry, bool Waves)
{
    public override string ToString()
    {
        var symmetry = Symmetry switch
        {
            CouplingSymmetry.Radial => "by distance",
            CouplingSymmetry.Mirror => "even in x and y",
            CouplingSymmetry.Reciprocal => "reciprocal",
            _ => "no symmetry",
        };
        var reach = Invariant($"{Rings} ring{(Rings == 1 ? "" : "s")}, {symmetry}{(Waves ? ", then a spreading wave" : "")}");
        return $"{(Kind == CouplingKind.Fixed ? "fixed" : "pattern-dependent")} coupling ({reach})";
    }
}
