using System.Collections.Immutable;
using Hil.Core.Responses;
using static System.FormattableString;

namespace Hil.Calibration.Models.Couplings;

/// <summary>Which terms the model of the elements' mutual coupling has, without their values.</summary>
/// <param name="Rings">How many rings of neighbours have coefficients of their own.</param>
/// <param name="Waves">Whether coupling goes on beyond them, as the near and far field of a small antenna.</param>
internal sealed record CouplingForm(CouplingKind Kind, int Rings, CouplingSymmetry Symmetry, bool Waves)
{
    /// <summary>Reciprocal parts that are added to the coupling by offset.</summary>
    public ImmutableSortedSet<PairStructure> Structures { get; init; } = [];

    /// <summary>The rank of a further reciprocal part, U U^T.</summary>
    public int Rank { get; init; }

    /// <summary>Whether each element couples to the guides or the plate with a strength of its own.</summary>
    public bool Scaled { get; init; }

    public bool DependsOnPosition => Rank > 0 || !Structures.IsEmpty;

    public override string ToString()
    {
        var symmetry = Symmetry switch
        {
            CouplingSymmetry.Radial => "by distance",
            CouplingSymmetry.Mirror => "even in x and y",
            CouplingSymmetry.Reciprocal => "reciprocal",
            _ => "no symmetry",
        };
        var rings = Rings == 1 ? "ring" : "rings";
        var beyond = Waves ? ", then a spreading wave" : "";
        var reach = Invariant($"{Rings} {rings}, {symmetry}{beyond}");
        string[] lowRank = Rank > 0 ? [Invariant($"rank {Rank}")] : [];
        string[] scaled = Scaled ? ["a strength per element"] : [];
        string[] parts = [reach, .. Structures.Select(Describe), .. scaled, .. lowRank];
        var kind = Kind == CouplingKind.Fixed ? "fixed" : "pattern-dependent";
        return $"{kind} coupling ({string.Join("; ", parts)})";
    }

    private static string Describe(PairStructure structure) =>
        structure switch
        {
            PairStructure.RowGuides => "along row guides",
            PairStructure.ColumnGuides => "along column guides",
            PairStructure.EachRowGuide => "each guide its own",
            PairStructure.WithinRows => "free within rows",
            PairStructure.Walls => "wall reflections",
            _ => "a free remainder",
        };
}
