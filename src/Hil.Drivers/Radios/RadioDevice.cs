using Hil.Core.Input;
using Hil.Drivers.Bridges;
using Hil.Drivers.Connections;
using Hil.Drivers.Receivers;
using static System.FormattableString;

namespace Hil.Drivers.Radios;

/// <summary>
/// The base of a software radio's receiver and transmitter, which a GNU Radio flowgraph serves through a bridge. The
/// flowgraph sets the sample rate, and the bench file must agree.
/// </summary>
internal abstract class RadioDevice(Connection connection, BridgeHandshake handshake)
    : BridgedDevice(connection, handshake),
        IRadio
{
    private const double RateTolerance = 1e-6;

    public bool HasScale => Options.Radio.FullScale is not null;

    public abstract string Setting { get; }

    protected double SampleRate => Description.SampleRate;

    public abstract void Check(ReceiverSettings settings);

    protected void RequireRate(ReceiverSettings settings)
    {
        if (Math.Abs((settings.SampleRate.Hertz / SampleRate) - 1) > RateTolerance)
        {
            throw new InputException(
                Invariant($"{Name}: its flowgraph runs at {SampleRate} samples a second, and sample_rate ")
                    + Invariant($"in [measurement] is {settings.SampleRate.Hertz}; make them equal.")
            );
        }
    }
}
