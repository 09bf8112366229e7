namespace Hil.Drivers.Receivers;

/// <summary>A receiver whose input can be attenuated. Its readings stay referred to its connector.</summary>
internal interface IAttenuatingReceiver : IReceiver
{
    /// <summary>
    /// One step more. Gives the attenuation in dB that it then has, or null if it had its most already.
    /// </summary>
    Task<double?> AttenuateAsync(CancellationToken cancellationToken);
}
