using System.Numerics;
using Hil.SimulatedDevices.Physics;
using Hil.SimulatedDevices.Scpi;

namespace Hil.SimulatedDevices.Receivers;

/// <summary>
/// An R&amp;S NRP power sensor. It reads in watts, and its zero is a little off, so that no signal gives a negative
/// power.
/// </summary>
internal sealed class RohdeSchwarzNrpTwin : PolledReceiverTwin
{
    private const double ZeroOffset = 1e-21;

    private readonly Setting<double> _frequency,
        _aperture;
    private readonly Setting<int> _count;

    public RohdeSchwarzNrpTwin(IRadioPort port)
        : base(port, 16)
    {
        _frequency = FrequencySetting("[SENSe#:]FREQuency");
        _aperture = NumberSetting("[SENSe#:][POWer:][AVG:]APERture", 0.02, 8e-6, 2);
        _count = IntegerSetting("[SENSe#:]AVERage:COUNt", 4, 1, 65_536);
        var unit = ChoiceSetting("UNIT:POWer", "W", "DBM");
        Setting(
            "[SENSe#:]FUNCtion",
            "POW:AVG",
            call => ScpiKeyword.Choose(call.Expect(1).Quoted(0), "POWer:AVG"),
            value => $"\"{value}\""
        );
        FlagSetting("[SENSe#:]AVERage:COUNt:AUTO", true);
        FlagSetting("[SENSe#:]AVERage[:STATe]", true);
        ChoiceSetting("[SENSe#:]AVERage:TCONtrol", "REPeat", "MOVing");
        ChoiceSetting("TRIGger:SOURce", "IMMediate", "INTernal");
        IntegerSetting("TRIGger:COUNt", 1, 1, 8192);
        FlagSetting("[SENSe#:][POWer:][AVG:]BUFFer:STATe", false);
        ChoiceSetting("FORMat[:DATA]", "ASCii");
        Query("FETCh#?", () =>
        {
            var watts = Result.Average(z => z.Magnitude * z.Magnitude) - ZeroOffset;
            return FormatReal(unit == "W" ? watts : Dbm(Math.Sqrt(Math.Max(0, watts))));
        });
    }

    protected override double Duration => 2 * _aperture * _count;

    private protected override string Identity => $"ROHDE&SCHWARZ,NRP18SN,{SerialNumber},02.50";

    protected override Complex[] Measure() => Capture(_count, _frequency, 1 / _aperture);
}
