namespace Hil.SimulatedDevices.Turntables;

/// <summary>A straight move of the shaft, at a steady speed.</summary>
/// <param name="Duration">
/// Null in instant time, where the table stays at the start until the move is waited for.
/// </param>
internal sealed record GrblMotion(AxisPoint From, AxisPoint To, long Started, TimeSpan? Duration)
{
    public static GrblMotion RestingAt(AxisPoint place) => new(place, place, 0, TimeSpan.Zero);

    public TimeSpan TimeLeft(TimeProvider clock)
    {
        var left = Duration - clock.GetElapsedTime(Started);
        return left > TimeSpan.Zero ? left.Value : TimeSpan.Zero;
    }

    public AxisPoint PositionNow(TimeProvider clock)
    {
        if (Duration is not { } duration)
        {
            return From;
        }

        return duration > TimeSpan.Zero ? To + ((From - To) * (TimeLeft(clock) / duration)) : To;
    }
}
