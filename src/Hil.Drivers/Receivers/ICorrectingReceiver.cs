namespace Hil.Drivers.Receivers;

/// <summary>
/// A receiver that may apply a network analyser's error correction. If it has a source, it reports the state of that
/// correction at each set-up.
/// </summary>
internal interface ICorrectingReceiver : IReceiver
{
    CorrectionMonitor Correction { get; }
}
