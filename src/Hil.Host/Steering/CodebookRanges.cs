using Hil.Calibration.Steering;
using Hil.Core.Input;
using Hil.Core.Surfaces;
using Hil.Host.CommandLine;
using static System.FormattableString;

namespace Hil.Host.Steering;

/// <summary>
/// Reads the text of <c>--codebook</c>: a range FROM:TO:STEP of theta in degrees, and after a comma one of phi.
/// </summary>
internal static class CodebookRanges
{
    // Rounding keeps the last step of 0:0.3:0.1, and gives its angles as they were written.
    private const int StepCountDecimals = 6;
    private const int AngleDecimals = 9;

    /// <summary>Every direction, with theta running fastest.</summary>
    /// <param name="fixedPhi">The value of <c>--phi</c>, which takes the place of a second range.</param>
    public static Direction[] Parse(string text, double? fixedPhi)
    {
        var ranges = text.Split(',', 2);
        var hasPhiRange = ranges.Length > 1;
        if (hasPhiRange && fixedPhi is not null)
        {
            throw new InputException("--phi and the second range of --codebook both give phi; give one of them.");
        }

        var thetas = ParseRange(ranges[0]);
        var phis = hasPhiRange ? ParseRange(ranges[1]) : [fixedPhi ?? 0];
        RequireAllowedSize(text, (double)thetas.Length * phis.Length);
        return [.. phis.SelectMany(phi => thetas.Select(theta => Direction.FromDegrees(theta, phi)))];
    }

    private static double[] ParseRange(string text)
    {
        if (NumberList.Parse(text, ':') is not [var from, var to, var step])
        {
            throw BadRange(text);
        }

        var isRising = step > 0 && to >= from;
        if (!isRising || RangeOrder.IsMatlabs(from, to, step))
        {
            throw BadRange(text);
        }

        var steps = Math.Floor(Math.Round((to - from) / step, StepCountDecimals));
        RequireAllowedSize(text, steps + 1);
        return
        [
            .. Enumerable.Range(0, (int)steps + 1).Select(index => Math.Round(from + (index * step), AngleDecimals)),
        ];
    }

    private static InputException BadRange(string text) =>
        new(
            $"--codebook has the range {UserText.Quote(text)}; "
                + "it must be FROM:TO:STEP in rising degrees with the step last, such as -60:60:5."
        );

    private static void RequireAllowedSize(string text, double beams)
    {
        if (beams > BeamDesigner.MaxCodebook)
        {
            throw new InputException(
                Invariant($"--codebook {UserText.Quote(text)} has {beams:G7} beams; ")
                    + Invariant($"at most {BeamDesigner.MaxCodebook} are allowed.")
            );
        }
    }
}
