using Hil.Core.Input;
using Hil.Drivers.Connections;
using Hil.Drivers.Transports;
using static System.FormattableString;

namespace Hil.Drivers.Bridges;

/// <summary>
/// Makes the handshake with one Python bridge, again after each reconnection, and remembers what the bridge said of its
/// device.
/// </summary>
internal sealed class BridgeHandshake(DeviceKind kind)
{
    private const int Protocol = 1;
    private const double LongestTimeoutSeconds = 3600;

    private BridgeDescription? _description;

    public BridgeDescription Description =>
        _description ?? throw new InvalidOperationException("The bridge has not been greeted.");

    /// <summary>Changes when the Python program is started again, and not when only the connection is.</summary>
    public string Instance { get; private set; } = "";

    public Handshake ForConnection() => new(IdentifyAsync) { ExplainBrokenLink = ExplainBrokenLink };

    private async Task<DeviceIdentity> IdentifyAsync(Wire wire, CancellationToken cancellationToken)
    {
        // A bridge makes its device safe when the connection ends, unless it is to keep its pattern.
        var keep = kind == DeviceKind.Controller && wire.Options.Watchdog == TimeSpan.Zero;
        var request = new
        {
            Call = "hello",
            Protocol,
            Kind = EnumWords.Of(kind),
            keep,
        };
        var hello = await wire.ExchangeAsync<Hello?>(request, cancellationToken).ConfigureAwait(false);
        if (
            hello
            is not { Instance: not null, Device: { Name: not null, Timeout: > 0 and <= LongestTimeoutSeconds } device }
        )
        {
            throw new InvalidDataException("what answers there is no bridge");
        }

        if (_description is not null && device != _description)
        {
            throw new DeviceException(
                wire.Options.Name,
                "its bridge has restarted with another device or other settings.",
                cure: "Start it as it was, or begin again with this one."
            );
        }

        _description = device;
        Instance = hello.Instance;
        var model = $"{device.Form} {EnumWords.Of(kind)}".Trim();
        return new DeviceIdentity(
            "Python bridge",
            model,
            UserText.OneLine(device.Name),
            device.Unit ?? Invariant($"{Protocol}")
        );
    }

    private LinkException ExplainBrokenLink(IOException fault) =>
        _description is null
            ? new LinkException(
                "no bridge answers on that port",
                "Start the Python script that serves it, and use the resource that it prints.",
                fault
            )
            : new LinkException(
                "its bridge has stopped: the Python program ended or was killed",
                "See what that program printed, and start it again on the same port.",
                fault
            );

    private sealed record Hello(string? Instance, BridgeDescription? Device);
}
