namespace Hil.SimulatedDevices.Turntables;

/// <summary>A straight move in machine coordinates, at a steady speed.</summary>
/// <param name="Duration">Null in instant time, where the table stays at the start until the move is waited for.</param>
internal sealed record GrblMotion((double X, double Y) From, (double X, double Y) To, long Started, TimeSpan? Duration)
{
    public TimeSpan Left(TimeProvider clock) => Duration - clock.GetElapsedTime(Started) is { Ticks: > 0 } left ? left : TimeSpan.Zero;

    public (double X, double Y) At(TimeProvider clock)
    {
        var done = Duration is { } duration ? (duration > TimeSpan.Zero ? 1 - (Left(clock) / duration) : 1) : 0;
        return (double.Lerp(From.X, To.X, done), double.Lerp(From.Y, To.Y, done));
    }
}
