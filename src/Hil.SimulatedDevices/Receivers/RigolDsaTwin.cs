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
    private const int SweepingBit = 8;
    private const double ShortestSweepSeconds = 20e-6;

    private readonly Setting<double> _centre;
    private readonly Setting<double> _span;
    private readonly Setting<double> _resolution;
    private readonly Setting<double> _sweepTime;
    private readonly Func<Complex, double> _level;

    public RigolDsaTwin(IRadioPort port)
        : base(port, conditionsAfterTrigger: [0, SweepingBit])
    {
        _centre = FrequencySetting("[SENSe:]FREQuency:CENTer");
        _resolution = NumberSetting("[SENSe:]BANDwidth|BWIDth[:RESolution]", 1e6, 10, 1e6);
        _sweepTime = Setting("[SENSe:]SWEep:TIME", 0.05, ReadSweepTime, FormatReal);
        _span = NumberSetting("[SENSe:]FREQuency:SPAN", 1e9, 0, 1e11);
        FlagSetting("[SENSe:]BANDwidth|BWIDth[:RESolution]:AUTO", true);
        FlagSetting("[SENSe:]SWEep:TIME:AUTO", true);
        NumberSetting("[SENSe:]POWer[:RF]:ATTenuation", 10, 0, 30);
        ChoiceSetting("[SENSe:]DETector[:FUNCtion]", "POSitive", "RMS", "SAMPle");
        ChoiceSetting("TRACe#:MODE", "WRITe", "MAXHold");
        ChoiceSetting("FORMat[:TRACe][:DATA]", "ASCii");
        _level = AddPowerUnit();
        Handle("TRACe[:DATA]?", SendTrace);
    }

    protected override double MeasurementSeconds => _sweepTime;

    private protected override string Identity => $"Rigol Technologies,DSA875,{SerialNumber},00.01.12.00.02";

    protected override Complex[] Measure()
    {
        ScpiException.ThrowIf(_span != 0, ScpiError.SettingsConflict);
        return Capture(Points, _centre, _resolution);
    }

    private static double ReadSweepTime(ScpiCall call) =>
        Math.Max(ShortestSweepSeconds, call.Expect(1).Number(0, 0, 3200));

    private void SendTrace(ScpiCall call)
    {
        call.Expect(1).Choice(0, "TRACE1");
        var levels = FetchResult().Select(_level);
        var texts = levels.Select(level => level.ToString("0.000000e+00", CultureInfo.InvariantCulture));
        call.ReplyBlock(Encoding.ASCII.GetBytes(" " + string.Join(", ", texts)), digits: 9);
    }
}
