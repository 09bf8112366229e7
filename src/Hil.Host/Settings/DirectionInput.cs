using Hil.Core.Input;
using Hil.Core.Surfaces;
using static System.FormattableString;

namespace Hil.Host.Settings;

/// <summary>
/// How a command's flags or a request's keys give a direction: theta and phi in degrees, where phi defaults to 0.
/// </summary>
/// <param name="ThetaName">What the user calls theta, for messages.</param>
/// <param name="PhiName">What the user calls phi.</param>
internal sealed record DirectionInput(string ThetaName, string PhiName)
{
    public const double MaxThetaDegrees = 90;
    public const double MaxPhiDegrees = 360;

    public static DirectionInput Flags { get; } = new("--theta", "--phi");

    public static DirectionInput Json { get; } = new("theta_deg", "phi_deg");

    public Direction Read(double theta, double? phi)
    {
        phi ??= 0;
        var isInRange = Math.Abs(theta) <= MaxThetaDegrees && Math.Abs(phi.Value) <= MaxPhiDegrees;
        if (!isInRange)
        {
            throw new InputException(
                Invariant($"{ThetaName} is {theta} and {PhiName} is {phi}; ")
                    + Invariant($"they must be within {MaxThetaDegrees} and {MaxPhiDegrees} of zero.")
            );
        }

        return Direction.FromDegrees(theta, phi.Value);
    }

    /// <summary>Null when neither angle is given.</summary>
    public Direction? ReadOptional(double? theta, double? phi)
    {
        if (theta is null && phi is not null)
        {
            throw new InputException($"{PhiName} was given without {ThetaName}; give both.");
        }

        return theta is null ? null : Read(theta.Value, phi);
    }
}
