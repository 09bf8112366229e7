namespace Hil.Drivers.Sweeps;

/// <summary>
/// The pause between arming a receiver and starting a list, since some analysers take a while to listen after they say
/// that they are armed. It grows quickly while first triggers are missed, and shrinks slowly while they are not.
/// </summary>
internal sealed class ArmingDelay
{
    // These were chosen by judgement.
    private const double GrowthFactor = 3;
    private const double DecayFactor = 0.9;
    private const double LeastAfterMissMilliseconds = 2;

    public static TimeSpan Longest { get; } = TimeSpan.FromMilliseconds(400);

    /// <summary>It begins at zero.</summary>
    public TimeSpan Value { get; private set; }

    /// <summary>Takes in whether the receiver answered the first trigger of a list.</summary>
    public void Adapt(bool wasAnswered)
    {
        var present = Value.TotalMilliseconds;
        var next = wasAnswered
            ? Math.Floor(DecayFactor * present)
            : Math.Clamp(GrowthFactor * present, LeastAfterMissMilliseconds, Longest.TotalMilliseconds);
        Value = TimeSpan.FromMilliseconds(next);
    }
}
