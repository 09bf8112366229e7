using Hil.Core.Input;
using Hil.SimulatedDevices.Physics;
using Hil.SimulatedDevices.Triggers;

namespace Hil.SimulatedDevices.Receivers;

/// <summary>
/// The simulated receivers by name. Each has the identity of the real instrument, so its driver is found without being
/// named.
/// </summary>
public static class ReceiverTwins
{
    private static readonly Dictionary<string, Factory> Factories = new(StringComparer.OrdinalIgnoreCase)
    {
        ["keysight-x"] = (port, cable) => new KeysightXSeriesTwin(port, cable, hasIq: true),
        ["keysight-x-power"] = (port, _) => new KeysightXSeriesTwin(port, null, hasIq: false),
        ["keysight-pna"] = (port, cable) => new KeysightPnaTwin(port, cable, "N5242B"),
        ["keysight-ena"] = (port, cable) => new KeysightPnaTwin(port, cable, "E5080B"),
        ["rs-znb"] = (port, cable) => new RohdeSchwarzZnbTwin(port, cable, "ZNB20-2Port"),
        ["librevna"] = (port, _) => new LibreVnaTwin(port, new Version(1, 6, 5)),
        ["librevna-1.4"] = (port, _) => new LibreVnaTwin(port, new Version(1, 4, 1)),
        ["copper-mountain"] = (port, _) => new CopperMountainTwin(port),
        ["rigol-dsa800"] = (port, _) => new RigolDsaTwin(port),
        ["rs-nrp"] = (port, _) => new RohdeSchwarzNrpTwin(port),
    };

    private delegate SimulatedReceiver Factory(IRadioPort port, TriggerCable? cable);

    /// <summary>The models that can be simulated.</summary>
    public static IReadOnlyCollection<string> Names => Factories.Keys;

    /// <summary>A twin of the named model, which hears that port.</summary>
    /// <param name="cable">
    /// Its trigger leads, if they are wired. A twin that cannot follow a list leaves them loose.
    /// </param>
    public static SimulatedReceiver Create(string name, IRadioPort port, TriggerCable? cable = null)
    {
        if (!Factories.TryGetValue(name, out var create))
        {
            throw new InputException(
                $"The simulated receiver is {UserText.Quote(name)}; it must be one of {string.Join(", ", Names)}."
            );
        }

        return create(port, cable);
    }
}
