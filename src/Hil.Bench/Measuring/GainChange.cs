using Hil.Bench.Running;
using static System.FormattableString;

namespace Hil.Bench.Measuring;

/// <summary>
/// How far a reading has moved when its pattern is measured again, and whether drift can explain that.
/// </summary>
/// <param name="PhaseRadians">Null if the receiver's phase does not hold from one reading to the next.</param>
internal readonly record struct GainChange(double GainDb, double? PhaseRadians)
{
    /// <summary>
    /// A larger change across a pause means that something was moved or unplugged. Chosen by judgement.
    /// </summary>
    public const double MostDriftDb = 3;

    /// <summary>The error that refuses to resume a run after a change of more than <see cref="MostDriftDb"/>.</summary>
    /// <param name="finding">Says what has changed and by how much, without a full stop.</param>
    public static ProcedureException TooLargeForDrift(string finding) =>
        new(
            Invariant($"{finding}, and drift explains {MostDriftDb} dB at most. ")
                + "Put the bench back as it was and resume again, or start a new run."
        );

    /// <summary>Such as "0.12 dB and 3.4 deg".</summary>
    public override string ToString() =>
        PhaseRadians is { } radians
            ? Invariant($"{GainDb:F2} dB and {double.RadiansToDegrees(radians):F1} deg")
            : Invariant($"{GainDb:F2} dB");
}
