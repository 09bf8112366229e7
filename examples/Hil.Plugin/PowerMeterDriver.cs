using System.Globalization;
using Hil.Core.Input;
using Hil.Drivers;
using Hil.Drivers.Scpi;

namespace Hil.Plugin;

/// <summary>A driver of one's own. A bench file chooses it with <c>driver = "power-meter"</c>.</summary>
public sealed class PowerMeterDriver : Driver
{
    public override string Name => "power-meter";

    public override DeviceKind Kind => DeviceKind.Receiver;

    public override IReadOnlyList<string> SettingNames => ["offset_db"];

    public override async Task<IDevice> OpenAsync(
        DeviceOptions options,
        SafetyLimits limits,
        CancellationToken cancellationToken
    )
    {
        var offset = options.Settings.GetValueOrDefault("offset_db", "0");
        if (!double.TryParse(offset, CultureInfo.InvariantCulture, out var offsetDb))
        {
            throw new InputException($"{options.Name}: offset_db is {offset}; it must be a number.");
        }

        // The session supplies the transports, the lock and the deadlines.
        return new PowerMeter(options.Name, await ScpiSession.OpenAsync(options, cancellationToken), offsetDb);
    }
}
