using Hil.Drivers.Connections;

namespace Hil.Drivers.Guarding;

/// <summary>Switches off one source, after the process that used it has died.</summary>
internal static class EmergencyStop
{
    private static readonly TimeSpan Deadline = TimeSpan.FromSeconds(20);
    private static readonly TimeSpan LongestTimeout = Deadline / 4;
    private static readonly TimeSpan RetryPause = TimeSpan.FromMilliseconds(200);

    /// <summary>Connects to the source and makes it safe, trying again until the deadline.</summary>
    /// <returns>False if another process has taken the source, and with it the duty to switch it off.</returns>
    public static async Task<bool> RunAsync(GuardedSource source)
    {
        using var deadline = new CancellationTokenSource(Deadline);
        while (true)
        {
            try
            {
                // A driver from outside may not heed the token.
                return await SwitchOffAsync(source, deadline.Token).WaitAsync(deadline.Token).ConfigureAwait(false);
            }
            catch (DeviceException e) when (e is not WrongDeviceException && !deadline.IsCancellationRequested)
            {
                // A server that takes one client may not have noticed yet that the last one has gone.
                await Task.Delay(RetryPause).ConfigureAwait(false);
            }
        }
    }

    private static async Task<bool> SwitchOffAsync(GuardedSource source, CancellationToken cancellationToken)
    {
        var options = source.Options with
        {
            GuardedIdentity = source.IdentifiesFirst ? source.Identity : null,
            Timeout = source.Options.Timeout < LongestTimeout ? source.Options.Timeout : LongestTimeout,
        };
        using var deviceLock = await TryLockAsync(options, cancellationToken).ConfigureAwait(false);
        if (deviceLock is null)
        {
            return false;
        }

        var device = await Devices
            .OpenAsync(source.Kind, options, SafetyLimits.Default, cancellationToken)
            .ConfigureAwait(false);
        if (device.Identity != source.Identity)
        {
            // It is not disposed, since that would switch it off.
            throw new WrongDeviceException(options, device.Identity);
        }

        await using (device.ConfigureAwait(false))
        {
            await device.MakeSafeAsync(cancellationToken).ConfigureAwait(false);
        }

        return true;
    }

    private static async Task<DeviceLock?> TryLockAsync(DeviceOptions options, CancellationToken cancellationToken)
    {
        try
        {
            return await DeviceLock.TakeAnyAsync(options, cancellationToken).ConfigureAwait(false);
        }
        catch (DeviceException)
        {
            return null;
        }
    }
}
