using System.Diagnostics;
using System.IO.Hashing;
using System.Net;
using System.Text;
using Hil.Drivers.Transports;
using static System.FormattableString;

namespace Hil.Drivers.Connections;

/// <summary>
/// Keeps other processes of this computer off a device. It is the operating system's lock on an open file, so it dies
/// with its owner. Within one process it is shared.
/// </summary>
internal sealed class DeviceLock : IDisposable
{
    private static readonly Dictionary<string, (FileStream File, int Holders)> Held = [];

    // A process that has died lets go within moments, and its guardian holds the lock only to switch a source off.
    private static readonly TimeSpan LongestWait = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan RetryPause = TimeSpan.FromMilliseconds(20);

    private string? _path;

    private DeviceLock(string path) => _path = path;

    /// <summary>The lock on a resource's name, to hold for as long as the device is in use.</summary>
    public static async Task<DeviceLock> TakeAsync(
        DeviceOptions options,
        VisaResource resource,
        CancellationToken cancellationToken
    )
    {
        var key = await KeyAsync(resource, options.Timeout, cancellationToken).ConfigureAwait(false);
        return await TakeWithRetriesAsync(options, key, cancellationToken).ConfigureAwait(false);
    }

    /// <summary>The same for any resource, even one that only a driver from outside understands.</summary>
    public static Task<DeviceLock> TakeAnyAsync(DeviceOptions options, CancellationToken cancellationToken) =>
        VisaResource.TryParse(options.Resource, out var resource, out _)
            ? TakeAsync(options, resource, cancellationToken)
            : TakeWithRetriesAsync(
                options,
                $"{options.Driver} {options.Resource}".ToUpperInvariant(),
                cancellationToken
            );

    /// <summary>
    /// The lock on the port that a serial name leads to now, which covers its other names. Hold it only while the port
    /// is open: once the device is unplugged, the system gives that port to the next one.
    /// </summary>
    public static DeviceLock? TakePort(DeviceOptions options, VisaResource resource)
    {
        if (resource.Kind != TransportKind.Serial || OperatingSystem.IsWindows())
        {
            return null;
        }

        var name = new FileInfo(resource.Address);
        var port = name.Exists ? name.ResolveLinkTarget(returnFinalTarget: true) : null;
        return port is { Exists: true } ? Take(options, port.FullName) : null;
    }

    private static async Task<DeviceLock> TakeWithRetriesAsync(
        DeviceOptions options,
        string device,
        CancellationToken cancellationToken
    )
    {
        var start = Stopwatch.GetTimestamp();
        while (true)
        {
            try
            {
                return Take(options, device);
            }
            catch (DeviceException) when (Stopwatch.GetElapsedTime(start) < LongestWait)
            {
                await Task.Delay(RetryPause, cancellationToken).ConfigureAwait(false);
            }
        }
    }

    private static DeviceLock Take(DeviceOptions options, string device)
    {
        // On Unix the temporary folder differs from user to user and shell to shell, and all must meet at one file.
        var folder = OperatingSystem.IsWindows()
            ? Environment.GetFolderPath(Environment.SpecialFolder.CommonApplicationData)
            : "/tmp";
        var key = XxHash64.HashToUInt64(Encoding.UTF8.GetBytes(device));
        var path = Path.Combine(
            Directory.Exists(folder) ? folder : Path.GetTempPath(),
            Invariant($"hil-device-{key:x16}.lock")
        );
        lock (Held)
        {
            Held[path] = Held.TryGetValue(path, out var held)
                ? (held.File, held.Holders + 1)
                : (Open(path, options), 1);
        }

        return new DeviceLock(path);
    }

    public void Dispose()
    {
        lock (Held)
        {
            if (_path is not null && Held.Remove(_path, out var held))
            {
                if (held.Holders > 1)
                {
                    Held[_path] = (held.File, held.Holders - 1);
                }
                else
                {
                    held.File.Dispose();
                }
            }

            _path = null;
        }
    }

    /// <summary>The same text for every spelling of one device.</summary>
    internal static async Task<string> KeyAsync(
        VisaResource resource,
        TimeSpan allowed,
        CancellationToken cancellationToken
    )
    {
        if (resource.Kind == TransportKind.Serial)
        {
            return OperatingSystem.IsWindows()
                ? resource.Address.ToUpperInvariant()
                : Path.GetFullPath(resource.Address);
        }

        var host = await CanonicalHostAsync(resource.Address, allowed, cancellationToken).ConfigureAwait(false);
        var device = resource.Device.ToUpperInvariant();
        // The usual port of each protocol (VXI-11, HiSLIP and a raw socket) leads to the same instrument.
        var isUsualPort = (resource.Port, device) is (0, "INST0") or (4880, "HISLIP0") or (5025, "");
        return isUsualPort ? host : Invariant($"{host} {resource.Port} {device}");
    }

    /// <summary>
    /// The host's first IP address. One that cannot be found keeps its name, and connecting will report it.
    /// </summary>
    private static async Task<string> CanonicalHostAsync(
        string host,
        TimeSpan allowed,
        CancellationToken cancellationToken
    )
    {
        var lookUp = IPAddress.TryParse(host, out var literal)
            ? Task.FromResult<IPAddress[]>([literal])
            : Dns.GetHostAddressesAsync(host, cancellationToken).WaitAsync(allowed, cancellationToken);
        await ((Task)lookUp).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        if (!lookUp.IsCompletedSuccessfully || lookUp.Result.Length == 0)
        {
            return host;
        }

        var first = lookUp
            .Result.OrderBy(address => address.AddressFamily)
            .ThenBy(address => address.ToString(), StringComparer.Ordinal)
            .First();
        return IPAddress.IsLoopback(first) ? "localhost" : first.ToString();
    }

    private static FileStream Open(string path, DeviceOptions options)
    {
        try
        {
            try
            {
                return new FileStream(
                    path,
                    FileMode.OpenOrCreate,
                    FileAccess.ReadWrite,
                    FileShare.None,
                    0,
                    FileOptions.DeleteOnClose
                );
            }
            catch (UnauthorizedAccessException) when (File.Exists(path))
            {
                // Another user's file can still be locked.
                return new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.None, 0);
            }
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException)
        {
            if (File.Exists(path))
            {
                throw new DeviceException(
                    options.Name,
                    $"{options.Resource} is in use by another hil process.",
                    e,
                    "Wait for it or stop it; the lock goes when it ends."
                );
            }

            throw new DeviceException(
                options.Name,
                $"cannot create the lock file {path}.",
                e,
                "Make that folder writable."
            );
        }
    }
}
