namespace Hil.SimulatedDevices.Turntables;

/// <summary>Where the table truly is and has been, whatever its firmware believes.</summary>
internal sealed class TableShaft(Func<TimeProvider> clock)
{
    // One immutable value, so that the physics may ask for the position without a lock.
    private volatile GrblMotion _motion = GrblMotion.RestingAt(default);
    private AxisPoint _farthest;

    public AxisPoint Position => _motion.PositionNow(clock());

    public GrblMotion Motion => _motion;

    public bool IsMoving
    {
        get
        {
            var motion = _motion;
            return motion.Duration is null || motion.TimeLeft(clock()) > TimeSpan.Zero;
        }
    }

    /// <summary>The greatest distance from zero that each axis has had.</summary>
    public AxisPoint Farthest => FarthestWith(Position);

    /// <param name="duration">Null in instant time.</param>
    public void Start(AxisPoint to, TimeSpan? duration)
    {
        Stop();
        _motion = new GrblMotion(Position, to, clock().GetTimestamp(), duration);
    }

    public void Stop() => PlaceAt(Position);

    public void PlaceAt(AxisPoint place)
    {
        _farthest = FarthestWith(place);
        _motion = GrblMotion.RestingAt(place);
    }

    private AxisPoint FarthestWith(AxisPoint place) =>
        new(Math.Max(_farthest.X, Math.Abs(place.X)), Math.Max(_farthest.Y, Math.Abs(place.Y)));
}
