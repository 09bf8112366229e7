using Hil.SimulatedDevices.Physics;
using Hil.SimulatedDevices.Scpi;

namespace Hil.SimulatedDevices.Receivers;

/// <summary>Copper Mountain's S2VNA on a socket: text only, and formatted data that is complex only in the polar format.</summary>
internal sealed class CopperMountainTwin : NetworkAnalyserTwin
{
    private readonly Setting<double> _centre,
        _span;

    public CopperMountainTwin(IRadioPort port)
        : base(port, null, presetDbm: 0)
    {
        (_centre, _span) = (Tuning("SENSe#:FREQuency:CENTer"), Number("SENSe#:FREQuency:SPAN", 1e9, 0, 1e11));
        var source = Choice("TRIGger[:SEQuence]:SOURce", "INTernal", "BUS", "EXTernal");
        var format = Choice("CALCulate#:TRACe#:FORMat", "MLOGarithmic", "POLar");
        var continuous = Switch("INITiate#:CONTinuous", true);
        Count("CALCulate#:PARameter:COUNt", 1, 1, 1);
        Choice("CALCulate#:PARameter#:DEFine", "S21");
        Choice("FORMat:DATA", "ASCii");
        Command("INITiate#[:IMMediate]", () => Start(atOnce: source == "INT"));
        Handle("TRIGger[:SEQuence]:WAIT", call => call.Expect(1).Choice(0, "WTRG", "HOLD", "ENDM"));
        Command("TRIGger[:SEQuence]:SINGle", TriggerNow);
        Query("TRIGger[:SEQuence]:STATus?", () => IsWaitingForTrigger ? "WTRG"
            : IsBusy ? "MEAS"
            : "HOLD");
        Query("SENSe#:FREQuency:DATA?", () => string.Join(',', Axis().Select(Real)));
        Query("CALCulate#:TRACe#:DATA:FDATa?", () =>
        {
            var pairs = Trace(continuous && source == "INT").ToArray().Chunk(2);
            return string.Join(
                ',',
                pairs.SelectMany(pair => format == "POL" ? pair : [20 * Math.Log10(Math.Max(1e-15, double.Hypot(pair[0], pair[1]))), 0]).Select(Real)
            );
        });
    }

    protected override bool TakesEdges => false;

    protected override bool TriggersEachPoint => false;

    protected override bool AnswersEachPoint => false;

    private protected override string Identity => $"CMT, M5180, {SerialNumber}, 25.3.1/2";

    protected override double FrequencyOf(int point) => Between(_centre - (_span / 2), _centre + (_span / 2), point);
}
