using System.CommandLine;
using Hil.Calibration.Steering;
using Hil.Core.Input;
using Hil.Core.Surfaces;
using Hil.Host.CommandLine;
using Hil.Host.Settings;

namespace Hil.Host.Steering;

/// <summary>The options that say what a pattern should do.</summary>
internal sealed class SteeringOptions
{
    private readonly Option<double?> _theta = CheckedOption.Number(
        "--theta",
        "DEG",
        "The beam's angle from the surface's normal.",
        -DirectionInput.MaxThetaDegrees,
        DirectionInput.MaxThetaDegrees
    );
    private readonly Option<double?> _phi = CheckedOption.Number(
        "--phi",
        "DEG",
        "Its angle from +x toward +y. Default: 0.",
        -DirectionInput.MaxPhiDegrees,
        DirectionInput.MaxPhiDegrees
    );
    private readonly Option<string[]> _beams = new("--beam")
    {
        Description = "A further beam. May be given more than once; the weakest beam is raised.",
        HelpName = "THETA,PHI",
    };
    private readonly Option<string[]> _nulls = new("--null")
    {
        Description = "A direction to suppress. May be given more than once.",
        HelpName = "THETA,PHI",
    };
    private readonly Option<double?> _nullDepth = CheckedOption.Number(
        "--null-depth",
        "DB",
        "How far each null must lie below the beam. Default: 40.",
        1,
        BeamRequest.MaxDepthDb
    );
    private readonly Option<double?> _sidelobes = CheckedOption.Number(
        "--sidelobes",
        "DB",
        "The highest sidelobe allowed relative to the beam, such as -15.",
        -BeamRequest.MaxDepthDb,
        -1
    );
    private readonly Option<string?> _codebook = new("--codebook")
    {
        Description = "A row for each theta, such as -60:60:5. A second range after a comma is of phi.",
        HelpName = "FROM:TO:STEP",
    };
    private readonly Option<int?> _highestLevel = CheckedOption.Count(
        "--highest-level",
        "The highest level to use. Default: the highest that was calibrated.",
        1,
        Surface.MaxLevels - 1
    );

    public Option[] All => [_theta, _phi, _beams, _nulls, _nullDepth, _sidelobes, _codebook, _highestLevel];

    /// <summary>For a codebook, what its rows share.</summary>
    public BeamRequest Request(ParseResult arguments)
    {
        var beams = Directions(arguments, _beams);
        var theta = arguments.GetValue(_theta);
        var phi = arguments.GetValue(_phi);
        var isCodebook = arguments.GetValue(_codebook) is not null;
        if (theta is not null && isCodebook)
        {
            throw new InputException("--theta and --codebook both give the beam's theta; give one of them.");
        }

        var needsTheta = beams.Count == 0 || phi is not null;
        if (needsTheta && theta is null && !isCodebook)
        {
            throw new InputException("The beam has no theta; give --theta DEG, or --codebook FROM:TO:STEP.");
        }

        if (theta is not null)
        {
            beams.Insert(0, DirectionInput.Flags.Read(theta.Value, phi));
        }

        var request = new BeamRequest
        {
            Beams = beams,
            Nulls = Directions(arguments, _nulls),
            SidelobeCeilingDb = arguments.GetValue(_sidelobes),
            HighestLevel = arguments.GetValue(_highestLevel),
        };
        return request with { NullDepthDb = arguments.GetValue(_nullDepth) ?? request.NullDepthDb };
    }

    /// <summary>The directions of the codebook, or null when none was asked for.</summary>
    public Direction[]? Codebook(ParseResult arguments) =>
        arguments.GetValue(_codebook) is { } text ? CodebookRanges.Parse(text, arguments.GetValue(_phi)) : null;

    private static List<Direction> Directions(ParseResult arguments, Option<string[]> option)
    {
        Direction Parse(string text)
        {
            if (NumberList.Parse(text, ',') is not [var theta, var phi])
            {
                throw new InputException(
                    $"{option.Name} is {UserText.Quote(text)}; it must be theta and phi in degrees, such as -20,0."
                );
            }

            return Direction.FromDegrees(theta, phi);
        }

        return [.. (arguments.GetValue(option) ?? []).Select(Parse)];
    }
}
