using Hil.Core.Input;
using Hil.Drivers.Switches;
using static System.FormattableString;

namespace Hil.Bench.Stations;

/// <summary>Chooses the antenna that a station's RF switch connects. Without a switch it does nothing.</summary>
internal sealed class PortSelector(IRfSwitch? rfSwitch, int calibrationPort)
{
    public Task SelectCalibrationAntennaAsync(CancellationToken cancellationToken) =>
        SelectAsync(null, cancellationToken);

    /// <param name="port">Null for the calibration antenna's.</param>
    public Task SelectAsync(int? port, CancellationToken cancellationToken) =>
        rfSwitch?.SelectAsync(port ?? calibrationPort, cancellationToken) ?? Task.CompletedTask;

    /// <exception cref="InputException">The switch has no port of the calibration antenna's number.</exception>
    public void RequireCalibrationPort()
    {
        if (rfSwitch is not null && calibrationPort >= rfSwitch.PortCount)
        {
            throw new InputException(
                Invariant($"{rfSwitch.Name}: calibration_port is {calibrationPort}, ")
                    + Invariant($"and this switch has ports 0 to {rfSwitch.PortCount - 1}; ")
                    + "set it to the port of the antenna that faces the surface."
            );
        }
    }
}
