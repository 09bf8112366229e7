using Hil.Core.Input;
using Hil.Core.Surfaces;
using static System.FormattableString;

namespace Hil.Calibration.Steering;

/// <summary>Refuses requests that no pattern could answer.</summary>
internal static class RequestLimits
{
    // In direction cosines. It is about 0.06 degrees at broadside.
    private const double SameDirection = 1e-3;
    private const int MostCodebookLevels = 100_000_000;

    public static void Check(BeamRequest request, SteeringModel model)
    {
        RequireRange("The number of beams", request.Beams.Count, 1, BeamRequest.MaxBeams);
        RequireRange("The number of nulls", request.Nulls.Count, 0, BeamRequest.MaxNulls);
        RequireRange("The null depth in dB", request.NullDepthDb, 1, BeamRequest.MaxDepthDb);
        if (request.SidelobeCeilingDb is { } ceiling)
        {
            RequireRange("The sidelobe ceiling in dB", ceiling, -BeamRequest.MaxDepthDb, -1);
            RequireRange(
                "For a sidelobe ceiling, the surface's width in wavelengths",
                model.Scan.Wavelengths,
                0,
                SidelobeScan.MostWavelengths
            );
        }

        if (request.HighestLevel is { } highest)
        {
            RequireRange("The highest level", highest, model.LowestLevel + 1, model.Surface.WireLevels - 1);
        }

        foreach (var direction in request.Beams.Concat(request.Nulls))
        {
            CheckDirection(direction);
        }

        foreach (var beam in request.Beams)
        {
            CheckApart(beam, request.Nulls);
        }
    }

    public static void CheckCodebook(IReadOnlyList<Direction> directions, BeamRequest shared, SteeringModel model)
    {
        var most = Math.Min(BeamDesigner.MaxCodebook, MostCodebookLevels / model.Surface.ElementCount);
        RequireRange("The number of the codebook's directions", directions.Count, 1, most);
        Check(shared with { Beams = [directions[0], .. shared.Beams] }, model);
        foreach (var direction in directions)
        {
            CheckDirection(direction);
            CheckApart(direction, shared.Nulls);
        }
    }

    private static void CheckDirection(Direction direction)
    {
        RequireRange("Theta in degrees", Math.Round(direction.Theta.Degrees, 9), -90, 90);
        RequireRange("Phi in degrees", Math.Round(direction.Phi.Degrees, 9), -360, 360);
    }

    private static void CheckApart(Direction beam, IReadOnlyList<Direction> nulls)
    {
        for (var i = 0; i < nulls.Count; i++)
        {
            if (double.Hypot(beam.U - nulls[i].U, beam.V - nulls[i].V) < SameDirection)
            {
                throw new InputException(
                    $"A beam and a null are both at {SteeringWarnings.Describe(beam)}; move or leave out one of them."
                );
            }
        }
    }

    private static void RequireRange(string name, double value, double least, double most)
    {
        if (!(value >= least && value <= most))
        {
            throw new InputException(Invariant($"{name} is {value:G6}; it must be from {least} to {most}."));
        }
    }
}
