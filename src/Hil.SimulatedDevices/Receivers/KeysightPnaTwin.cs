using System.Text.RegularExpressions;
using Hil.SimulatedDevices.Physics;
using Hil.SimulatedDevices.Scpi;
using Hil.SimulatedDevices.Triggers;

namespace Hil.SimulatedDevices.Receivers;

/// <summary>
/// A Keysight PNA, or an ENA, Streamline or PXI model, which lack the older way to read a trace. Data is big-endian and
/// the trigger level-sensitive until changed.
/// </summary>
internal sealed class KeysightPnaTwin : NetworkAnalyserTwin
{
    private readonly string _model;
    private readonly Setting<string> _type,
        _source,
        _sensitivity,
        _scope,
        _unit,
        _pulseInterval,
        _pulsePosition;
    private readonly Setting<double> _start,
        _stop;
    private readonly Setting<bool> _pulses;
    private readonly Func<bool> _inputIsRouted = () => true;
    private readonly Func<bool> _outputIsRouted = () => true;
    private string _mode = "CONT";
    private string? _measurement = "CH1_S11_1";
    private bool _selected;

    public KeysightPnaTwin(IRadioPort port, TriggerCable? cable, string model)
        : base(port, cable, presetDbm: -5)
    {
        _model = model;
        _type = Choice("[SENSe#:]SWEep:TYPE", "LINear", "CW");
        (_start, _stop) = (Tuning("[SENSe#:]FREQuency:STARt"), Tuning("[SENSe#:]FREQuency:STOP"));
        _source = Choice("TRIGger[:SEQuence]:SOURce", "IMMediate", "EXTernal", "MANual");
        _sensitivity = Choice("TRIGger[:SEQuence]:TYPE", "LEVel", "EDGE");
        _scope = Choice("TRIGger[:SEQuence]:SCOPe", "ALL", "CURRent");
        _unit = Choice("[SENSe#:]SWEep:TRIGger:MODE", "CHANnel", "SWEep", "POINt");
        _pulses = Switch("TRIGger:CHANnel#:AUXiliary#[:ENABle]", false);
        _pulseInterval = Choice("TRIGger:CHANnel#:AUXiliary#:OUTPut:INTerval", "SWEep", "POINt");
        _pulsePosition = Choice("TRIGger:CHANnel#:AUXiliary#:OUTPut:POSition", "AFTer", "BEFore");
        Choice("TRIGger[:SEQuence]:SLOPe", "POSitive", "NEGative");
        Number("[SENSe#:]SWEep:TRIGger:DELay", 0, 0, 3);
        var hasNoTriggerOutput = Regex.IsMatch(model, "^[MP]937.A");
        if (hasNoTriggerOutput)
        {
            Remove("TRIGger:CHANnel#:AUXiliary#");
        }
        else if (model != "E5080A")
        {
            Switch("CONTrol:SIGNal:TRIGger:ATBA", false);
        }

        // A USB or PXI model listens on its control connector until the input is routed to the rear.
        if (model[0] is 'P' or 'M')
        {
            var input = Choice("TRIGger[:SEQuence]:ROUTE:INPut", "CTRL_S", "REAR1", "REAR2");
            _inputIsRouted = () => input == "REAR1";
        }

        if (model[0] == 'P' && !hasNoTriggerOutput)
        {
            var output = Switch("CONTrol:SIGNal:STReamline:TRIGger:OUTPut[:STATe]", false);
            var route = Choice("CONTrol:SIGNal:STReamline:TRIGger:OUTPut:ROUTe", "REAR2", "REAR1", "NONE");
            _outputIsRouted = () => output && route == "REAR2";
        }

        Switch("DISPlay:WINDow%[:STATe]", true);

        Command("SYSTem:FPReset", () =>
        {
            Preset();
            _measurement = null;
        });
        Handle("CALCulate#:PARameter[:DEFine]:EXTended", Define);
        Handle("DISPlay:WINDow%:TRACe%:FEED", call => Named(call));
        Handle("SYSTem:MEASurement:CATalog?", call => call.Expect(0, 1).Reply(_measurement is null ? "\"\"" : "\"1\""));
        Handle("[SENSe#:]SWEep:MODE", call => SetMode(call.Expect(1).Choice(0, "HOLD", "CONTinuous", "SINGle")));
        Query("[SENSe#:]SWEep:MODE?", () => _mode == "SING" && !IsBusy ? "HOLD" : _mode);
        Command("INITiate#[:IMMediate]", () =>
            Start(_source == "MAN" ? true : throw new ScpiException(ScpiError.InitIgnored))
        );

        var write = AddFormats("FORMat[:DATA]", bareReal: 32, swapped: false);
        Handle("CALCulate#:MEASure#:DATA:SDATa?", call => write(call.Expect(0), Data(_measurement is not null)));
        Handle("CALCulate#:MEASure#:X[:VALues]?", call => write(call.Expect(0), Axis()));
        if (model.StartsWith("N52", StringComparison.Ordinal))
        {
            Handle("CALCulate#:PARameter:SELect", call => _selected = Named(call));
            Handle("CALCulate#:DATA?", call =>
            {
                call.Expect(1).Choice(0, "SDATA");
                write(call, Data(_selected));
            });
        }
    }

    // A short pulse does not hold a level-sensitive input.
    protected override bool TakesEdges => _source == "EXT" && _sensitivity == "EDGE" && _inputIsRouted();

    protected override bool TriggersEachPoint => _unit == "POIN" && _scope == "CURR";

    protected override bool AnswersEachPoint =>
        _pulses && _pulseInterval == "POIN" && _pulsePosition == "AFT" && _outputIsRouted();

    private protected override string Identity => $"Keysight Technologies,{_model},{SerialNumber},A.10.65.01";

    private protected override bool SignsNumbers => true;

    protected override double FrequencyOf(int point) => _type == "CW" ? Fixed : Between(_start, _stop, point);

    private protected override void Preset()
    {
        base.Preset();
        (_mode, _measurement, _selected) = ("CONT", "CH1_S11_1", false);
    }

    private void Define(ScpiCall call)
    {
        ScpiCall.Match(call.Expect(2).Text(1).Trim('\'', '"'), "S21");
        _measurement =
            call.Quoted(0) != _measurement ? call.Quoted(0) : throw new ScpiException(ScpiError.SettingsConflict);
    }

    // Names are case-sensitive.
    private bool Named(ScpiCall call) =>
        call.Expect(1).Quoted(0) == _measurement ? true : throw new ScpiException(ScpiError.IllegalValue);

    private ReadOnlySpan<double> Data(bool chosen) =>
        chosen ? Trace(_mode == "CONT" && _source == "IMM") : throw new ScpiException(ScpiError.SettingsConflict);

    private void SetMode(string mode)
    {
        _mode = mode;
        Abort();
        if (mode == "SING")
        {
            Start(atOnce: _source == "IMM");
        }
    }
}
