using System.CommandLine;
using System.Globalization;
using Hil.Calibration.Steering;
using Hil.Core.Input;
using Hil.Core.Surfaces;
using Hil.Host.CommandLine;
using static System.FormattableString;

namespace Hil.Host.Steering;

/// <summary>The options that say what a pattern should do.</summary>
internal sealed class SteeringOptions
{
    private readonly Option<double?> _theta = CheckedOption.Number(
        "--theta",
        "DEG",
        "The beam's angle from the surface's normal.",
        -90,
        90
    );
    private readonly Option<double?> _phi = CheckedOption.Number(
        "--phi",
        "DEG",
        "Its angle from +x toward +y. Default: 0.",
        -360,
        360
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
        var isCodebook = arguments.GetValue(_codebook) is not null;
        if (theta is not null && isCodebook)
        {
            throw new InputException("--theta and --codebook both give the beam's theta; give one of them.");
        }

        if (theta is null && !isCodebook && (beams.Count == 0 || arguments.GetValue(_phi) is not null))
        {
            throw new InputException("The beam has no theta; give --theta DEG, or --codebook FROM:TO:STEP.");
        }

        if (theta is not null)
        {
            beams.Insert(0, Direction.FromDegrees(theta.Value, arguments.GetValue(_phi) ?? 0));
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

    /// <summary>Its directions, with theta running fastest. Null when none was asked for.</summary>
    public Direction[]? Codebook(ParseResult arguments)
    {
        if (arguments.GetValue(_codebook) is not { } text)
        {
            return null;
        }

        var ranges = text.Split(',', 2);
        if (ranges.Length > 1 && arguments.GetValue(_phi) is not null)
        {
            throw new InputException("--phi and the second range of --codebook both give phi; give one of them.");
        }

        var thetas = Range(ranges[0]);
        var phis = ranges.Length > 1 ? Range(ranges[1]) : [arguments.GetValue(_phi) ?? 0];
        RequireSize(text, (double)thetas.Length * phis.Length);
        return [.. phis.SelectMany(_ => thetas, (phi, theta) => Direction.FromDegrees(theta, phi))];
    }

    private static List<Direction> Directions(ParseResult arguments, Option<string[]> option)
    {
        Direction Parse(string text)
        {
            if (Numbers(text, ',') is not [var theta, var phi])
            {
                throw new InputException(
                    $"{option.Name} is {UserText.Quote(text)}; it must be theta and phi in degrees, such as -20,0."
                );
            }

            return Direction.FromDegrees(theta, phi);
        }

        return [.. (arguments.GetValue(option) ?? []).Select(Parse)];
    }

    private static double[] Range(string text)
    {
        if (
            Numbers(text, ':') is not [var from, var to, > 0 and var step]
            || to < from
            || RangeOrder.IsMatlabs(from, to, step)
        )
        {
            throw new InputException(
                $"--codebook has the range {UserText.Quote(text)}; it "
                    + "must be FROM:TO:STEP in rising degrees with the step last, such as -60:60:5."
            );
        }

        // Rounding keeps the last step of 0:0.3:0.1, and its angles as they were written.
        var count = Math.Floor(Math.Round((to - from) / step, 6)) + 1;
        RequireSize(text, count);
        return [.. Enumerable.Range(0, (int)count).Select(i => Math.Round(from + (i * step), 9))];
    }

    private static void RequireSize(string text, double count)
    {
        if (count > BeamDesigner.MaxCodebook)
        {
            throw new InputException(
                Invariant($"--codebook {UserText.Quote(text)} has {count:G7} ")
                    + Invariant($"beams; at most {BeamDesigner.MaxCodebook} are allowed.")
            );
        }
    }

    // Empty when a part is no finite number.
    private static double[] Numbers(string text, char separator)
    {
        var numbers = Array.ConvertAll(text.Split(separator), part =>
            double.TryParse(part, NumberStyles.Float, CultureInfo.InvariantCulture, out var number)
                ? number
                : double.NaN
        );
        return numbers.All(double.IsFinite) ? numbers : [];
    }
}
