using Hil.Drivers;
using Hil.Drivers.Sources;
using UnitsNet;

namespace Hil.Host.Tests.Devices;

/// <summary>
/// A driver from outside, for which this assembly is the plugin. Its resource is a file that holds "on" or "off".
/// </summary>
public sealed class FileSourceDriver : Driver
{
    public override string Name => "file-source";

    public override DeviceKind Kind => DeviceKind.Source;

    public override Task<IDevice> OpenAsync(
        DeviceOptions options,
        SafetyLimits limits,
        CancellationToken cancellationToken
    ) => Task.FromResult<IDevice>(new FileSource(options));

    private sealed class FileSource(DeviceOptions options) : ISignalSource
    {
        public string Name => options.Name;

        public DeviceIdentity Identity { get; } = new("Tests", "File", "1", "1");

        public Task ConfigureAsync(Frequency frequency, Power power, CancellationToken cancellationToken) =>
            Task.CompletedTask;

        public Task SetOutputAsync(bool enabled, CancellationToken cancellationToken) =>
            File.WriteAllTextAsync(options.Resource, enabled ? "on" : "off", cancellationToken);

        public Task PingAsync(CancellationToken cancellationToken) => Task.CompletedTask;

        public Task MakeSafeAsync(CancellationToken cancellationToken) => SetOutputAsync(false, cancellationToken);

        public ValueTask DisposeAsync() => ValueTask.CompletedTask;
    }
}
