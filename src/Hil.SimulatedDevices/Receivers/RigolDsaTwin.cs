using System.Globalization;
using System.Numerics;
using System.Text;
using Hil.SimulatedDevices.Physics;
using Hil.SimulatedDevices.Scpi;

namespace Hil.SimulatedDevices.Receivers;

/// <summary>
/// A Rigol DSA800 in zero span. Its text comes inside a block, and its busy bit is not yet set at the first poll.
/// </summary>
internal sealed class RigolDsaTwin : PolledReceiverTwin
{
    private const int Points = 601;

    private readonly Setting<double> _centre,
        _span,
        _resolution,
        _time;

    public RigolDsaTwin(IRadioPort port)
        : base(port, 0, 8)
    {
        _centre = FrequencySetting("[SENSe:]FREQuency:CENTer");
        _resolution = NumberSetting("[SENSe:]BANDwidth|BWIDth[:RESolution]", 1e6, 10, 1e6);
        _time = Setting("[SENSe:]SWEep:TIME", 0.05, call => Math.Max(20e-6, call.Expect(1).Number(0, 0, 3200)), FormatReal);
        _span = NumberSetting("[SENSe:]FREQuency:SPAN", 1e9, 0, 1e11);
        FlagSetting("[SENSe:]BANDwidth|BWIDth[:RESolution]:AUTO", true);
        FlagSetting("[SENSe:]SWEep:TIME:AUTO", true);
        NumberSetting("[SENSe:]POWer[:RF]:ATTenuation", 10, 0, 30);
        ChoiceSetting("[SENSe:]DETector[:FUNCtion]", "POSitive", "RMS", "SAMPle");
        ChoiceSetting("TRACe#:MODE", "WRITe", "MAXHold");
        ChoiceSetting("FORMat[:TRACe][:DATA]", "ASCii");
        var level = AddPowerUnit();
        Handle("TRACe[:DATA]?", call =>
        {
            call.Expect(1).Choice(0, "TRACE1");
            call.ReplyBlock(
                Encoding.ASCII.GetBytes(
                    " "
                        + string.Join(
                            ", ",
                            Result.Select(z => level(z).ToString("0.000000e+00", CultureInfo.InvariantCulture))
                        )
                ),
                digits: 9
            );
        });
    }

    protected override double Duration => _time;

    private protected override string Identity => $"Rigol Technologies,DSA875,{SerialNumber},00.01.12.00.02";

    protected override Complex[] Measure()
    {
        if (_span != 0)
        {
            throw new ScpiException(ScpiError.SettingsConflict);
        }

        return Capture(Points, _centre, _resolution);
    }
}
