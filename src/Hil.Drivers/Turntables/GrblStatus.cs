using Hil.Drivers.Scpi;

namespace Hil.Drivers.Turntables;

/// <summary>One status report of a GRBL board, which is its reply to <c>?</c>.</summary>
/// <param name="State">Such as <c>Idle</c>, <c>Hold:0</c> or <c>Alarm</c>.</param>
/// <param name="Machine">The step counters, in degrees. Only power-up and homing set them.</param>
/// <param name="WorkOffset">What the board takes from them to give its work coordinates.</param>
internal sealed record GrblStatus(string State, AxisPair Machine, AxisPair WorkOffset)
{
    public bool IsInAlarm => State.StartsWith("Alarm", StringComparison.Ordinal);

    /// <summary>The step counters are zero, as after power-up.</summary>
    public bool IsAtMachineZero => Machine.Rounded() == default;

    /// <summary>It runs, jogs, or is still braking for a hold or for the safety door.</summary>
    public bool IsMoving => State is "Run" or "Jog" or "Hold:1" or "Door:2";

    public static bool IsReport(string line) => line is ['<', .., '>'];

    public static string StateOf(string report) => report[1..^1].Split('|')[0];

    /// <summary>The first two axes of a field such as <c>MPos:</c>, or null if the report lacks it.</summary>
    public static AxisPair? FieldOf(string report, string name)
    {
        var field = Array.Find(report[1..^1].Split('|'), field => field.StartsWith(name, StringComparison.Ordinal));
        if (field is null)
        {
            return null;
        }

        if (ScpiText.Numbers(field[name.Length..]) is not [var x, var y, ..] || !double.IsFinite(x + y))
        {
            throw ScpiText.Unexpected(report, "two axes");
        }

        return new AxisPair(x, y);
    }

    public static GrblStatus Parse(string report, AxisPair workOffset)
    {
        var machine = FieldOf(report, "MPos:")
            ?? FieldOf(report, "WPos:") + workOffset
            ?? throw ScpiText.Unexpected(report, "a position");
        return new GrblStatus(StateOf(report), machine, workOffset);
    }
}
