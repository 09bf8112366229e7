using Hil.Core.Input;
using Hil.Core.Surfaces;
using static System.FormattableString;

namespace Hil.Bench.Procedures;

/// <summary>The options that several procedures share.</summary>
internal static class CommonOptions
{
    private const int MostDirections = 1_000_000;

    public static ProcedureOption Theta { get; } =
        new("theta", "30", "The table's theta in degrees. Default: broadside.");

    public static ProcedureOption Phi { get; } = new("phi", "0", "The table's phi in degrees. Default: 0.");

    /// <summary>Every theta at the first phi, then at the second, and so on. None when neither is given.</summary>
    public static Direction[] Directions(ProcedureOptions options)
    {
        var thetas = options.Read("theta", Dimension.Degrees, -90, 90);
        var phis = options.Read("phi", Dimension.Degrees, -360, 360);
        var count = (long)thetas.Count * phis.Count;
        if (count > MostDirections)
        {
            throw new InputException(
                Invariant($"theta and phi give {count} directions; at most {MostDirections} are allowed.")
            );
        }

        if (thetas.Count == 0 && phis.Count > 0)
        {
            throw new InputException("phi was given without theta; give both.");
        }

        return [.. phis.DefaultIfEmpty().SelectMany(phi => thetas.Select(theta => Direction.FromDegrees(theta, phi)))];
    }

    public static Direction? OneDirection(ProcedureOptions options) =>
        Directions(options) switch
        {
            [] => null,
            [var only] => only,
            _ => throw new InputException("theta and phi must each be one angle here; hil measure takes several."),
        };
}
