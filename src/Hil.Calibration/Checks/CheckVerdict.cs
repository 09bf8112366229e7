namespace Hil.Calibration.Checks;

/// <summary>The outcome of a <see cref="QuickCheck"/>.</summary>
/// <param name="ErrorDb">
/// The error of the calibration on the new readings, over the mean power of those it was fitted to.
/// </param>
/// <param name="LimitDb">The largest error that the calibration's own validation explains.</param>
/// <param name="GainChangeDb">How much stronger the readings are than they were. It does not count as error.</param>
public sealed record CheckVerdict(double ErrorDb, double LimitDb, double GainChangeDb)
{
    /// <summary>Whether the calibration still holds: its error is within the limit.</summary>
    public bool Holds => ErrorDb <= LimitDb;
}
