namespace Hil.Drivers.Turntables;

/// <summary>What ties a board's step counters to the angles of its table.</summary>
/// <param name="Board">Its identity.</param>
/// <param name="Machine">The step counters when it was last seen at rest.</param>
/// <param name="Origin">What the step counters read when both angles are zero.</param>
/// <param name="WorkOffset">The board's own offset at that time, by which a change of it shows.</param>
/// <param name="Home">The step counters after homing; null if it has not been homed.</param>
/// <param name="Loss">Null while the position is known.</param>
internal sealed record PositionRecord(
    string Board,
    AxisPair Machine,
    AxisPair Origin,
    AxisPair WorkOffset,
    AxisPair? Home,
    PositionLoss? Loss
)
{
    public AxisPair Angles() => (Machine - Origin).Rounded();
}
