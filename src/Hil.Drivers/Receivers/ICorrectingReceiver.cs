namespace Hil.Drivers.Receivers;

/// <summary>
/// A receiver that may correct its readings. If it has a source, it says at each set-up whether it does.
/// </summary>
internal interface ICorrectingReceiver : IReceiver
{
    CorrectionMonitor Correction { get; }
}
