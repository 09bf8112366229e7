using Hil.SimulatedDevices.Physics;
using Hil.SimulatedDevices.Scpi;
using Hil.SimulatedDevices.Triggers;

namespace Hil.SimulatedDevices.Receivers;

/// <summary>
/// An R&amp;S ZNB, ZNA or ZVA. Its "CW" is a time sweep that triggers only as a whole, and at a fixed frequency it has
/// no start frequency to give.
/// </summary>
internal sealed class RohdeSchwarzZnbTwin : NetworkAnalyserTwin
{
    private readonly Setting<string> _type,
        _source,
        _link,
        _pulseInterval,
        _pulsePosition;
    private readonly Setting<double> _start,
        _stop;
    private readonly Setting<bool> _continuous,
        _pulses;
    private readonly string _model;
    private string _trace = "Trc1";

    public RohdeSchwarzZnbTwin(IRadioPort port, TriggerCable? cable, string model, string options = "0")
        : base(port, cable, presetDbm: -10)
    {
        _model = model;
        var isZna = model.StartsWith("ZNA", StringComparison.Ordinal);
        var isZva = model.StartsWith("ZVA", StringComparison.Ordinal);
        Query("*OPT?", () => options);
        _type = Choice("[SENSe#:]SWEep:TYPE", "LINear", "POINt", "CW");
        (_start, _stop) = (Tuning("[SENSe#:]FREQuency:STARt"), Tuning("[SENSe#:]FREQuency:STOP"));
        Query("[SENSe#:]FREQuency:STARt?", () =>
            _type == "LIN" ? Real(_start) : throw new ScpiException(ScpiError.SettingsConflict)
        );
        _continuous = Switch(isZva ? "INITiate#:CONTinuous" : "INITiate#:CONTinuous[:ALL]", true);
        _source = Choice("TRIGger#[:SEQuence]:SOURce", "IMMediate", "EXTernal", "MANual");
        _link = Setting(
            "TRIGger#[:SEQuence]:LINK",
            "SWE",
            call => ScpiCall.Match(call.Expect(1).Quoted(0), "SWEep", "POINt"),
            value => $"'{value}'"
        );
        _pulses = Switch("TRIGger:CHANnel#:AUXiliary#[:ENABle]", isZna);
        _pulseInterval = Choice(
            "TRIGger:CHANnel#:AUXiliary#:INTerval",
            isZna ? ["NONE", "SWEep", "POINt"] : ["SWEep", "POINt"]
        );
        _pulsePosition = Choice("TRIGger:CHANnel#:AUXiliary#:POSition", "AFTer", "BEFore");
        if (isZna)
        {
            Remove("TRIGger:CHANnel#:AUXiliary#[:ENABle]");
            Choice("TRIGger:CHANnel#:AUXiliary#:STYPe", "POSitive", "NEGative", "AHIGh", "ALOW");
        }

        if (isZva || (isZna && !options.Contains("ZNA-B91", StringComparison.Ordinal)))
        {
            Remove("TRIGger:CHANnel#");
        }

        Choice("TRIGger#[:SEQuence]:SLOPe", "POSitive", "NEGative");
        Number("TRIGger#[:SEQuence]:HOLDoff", 0, 0, 13_680);
        Switch("[SENSe#:]SWEep:TIME:AUTO", true);
        Count("[SENSe#:]SWEep:COUNt", 1, 1, 1);
        Switch("SYSTem:DISPlay:UPDate", false);

        Handle("CALCulate#:PARameter:SDEFine", call =>
        {
            ScpiCall.Match(call.Expect(2).Quoted(1), "S21");
            _trace = call.Quoted(0);
        });
        Handle("CALCulate#:PARameter:SELect", RequireTrace);
        Handle("DISPlay:WINDow%:TRACe%:FEED", RequireTrace);
        Command("INITiate#[:IMMediate]", () =>
            Start(_continuous || IsBusy ? throw new ScpiException(ScpiError.InitIgnored) : _source == "IMM")
        );
        Command("*TRG", TriggerNow);

        var write = AddFormats("FORMat[:DATA]", bareReal: 32, swapped: true);
        Handle("CALCulate#:DATA?", call =>
        {
            call.Expect(1).Choice(0, "SDATa");
            write(call, Trace(_continuous && _source == "IMM"));
        });
        Handle("CALCulate#:DATA:STIMulus?", call => write(call.Expect(0), Axis()));
    }

    protected override bool TakesEdges => _source == "EXT";

    protected override bool TriggersEachPoint => _link == "POIN" && _type != "CW";

    protected override bool AnswersEachPoint => _pulses && _pulseInterval == "POIN" && _pulsePosition == "AFT";

    private protected override string Identity => $"Rohde-Schwarz,{_model},{SerialNumber},2.82";

    protected override double FrequencyOf(int point) => _type == "LIN" ? Between(_start, _stop, point) : Fixed;

    private protected override void Preset()
    {
        base.Preset();
        _trace = "Trc1";
    }

    private void RequireTrace(ScpiCall call) => ScpiCall.Match(call.Expect(1).Quoted(0), _trace.ToUpperInvariant());
}
