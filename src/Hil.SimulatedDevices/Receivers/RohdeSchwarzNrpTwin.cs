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
    private const int MeasuringBit = 16;
    private const double ZeroOffsetWatts = 1e-21;

    private readonly Setting<double> _frequency;
    private readonly Setting<double> _aperture;
    private readonly Setting<int> _averages;
    private readonly Setting<string> _unit;

    public RohdeSchwarzNrpTwin(IRadioPort port)
        : base(port, conditionsAfterTrigger: [MeasuringBit])
    {
        _frequency = FrequencySetting("[SENSe#:]FREQuency");
        _aperture = NumberSetting("[SENSe#:][POWer:][AVG:]APERture", 0.02, 8e-6, 2);
        _averages = IntegerSetting("[SENSe#:]AVERage:COUNt", 4, 1, 65_536);
        _unit = ChoiceSetting("UNIT:POWer", "W", "DBM");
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
        Query("FETCh#?", FetchPower);
    }

    protected override double MeasurementSeconds => 2 * _aperture * _averages;

    private protected override string Identity => $"ROHDE&SCHWARZ,NRP18SN,{SerialNumber},02.50";

    protected override Complex[] Measure() => Capture(_averages, _frequency, 1 / _aperture);

    private string FetchPower()
    {
        var watts = FetchResult().Average(sample => sample.Magnitude * sample.Magnitude) - ZeroOffsetWatts;
        var amplitude = Math.Sqrt(Math.Max(0, watts));
        return FormatReal(_unit == "W" ? watts : SampleDbm(amplitude));
    }
}
