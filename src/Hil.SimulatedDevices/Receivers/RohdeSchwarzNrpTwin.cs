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
        _frequency = Tuning("[SENSe#:]FREQuency");
        _aperture = Number("[SENSe#:][POWer:][AVG:]APERture", 0.02, 8e-6, 2);
        _count = Count("[SENSe#:]AVERage:COUNt", 4, 1, 65_536);
        var unit = Choice("UNIT:POWer", "W", "DBM");
        Setting(
            "[SENSe#:]FUNCtion",
            "POW:AVG",
            call => ScpiCall.Match(call.Expect(1).Quoted(0), "POWer:AVG"),
            value => $"\"{value}\""
        );
        Switch("[SENSe#:]AVERage:COUNt:AUTO", true);
        Switch("[SENSe#:]AVERage[:STATe]", true);
        Choice("[SENSe#:]AVERage:TCONtrol", "REPeat", "MOVing");
        Choice("TRIGger:SOURce", "IMMediate", "INTernal");
        Count("TRIGger:COUNt", 1, 1, 8192);
        Switch("[SENSe#:][POWer:][AVG:]BUFFer:STATe", false);
        Choice("FORMat[:DATA]", "ASCii");
        Query("FETCh#?", () =>
        {
            var watts = Result.Average(z => z.Magnitude * z.Magnitude) - ZeroOffset;
            return Real(unit == "W" ? watts : Dbm(Math.Sqrt(Math.Max(0, watts))));
        });
    }

    protected override double Duration => 2 * _aperture * _count;

    private protected override string Identity => $"ROHDE&SCHWARZ,NRP18SN,{SerialNumber},02.50";

    protected override Complex[] Measure() => Capture(_count, _frequency, 1 / _aperture);
}
