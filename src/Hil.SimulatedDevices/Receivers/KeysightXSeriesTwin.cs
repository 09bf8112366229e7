using System.Numerics;
using Hil.SimulatedDevices.Physics;
using Hil.SimulatedDevices.Scpi;
using Hil.SimulatedDevices.Triggers;

namespace Hil.SimulatedDevices.Receivers;

/// <summary>
/// A Keysight X-series analyser: zero-span power, and IQ samples in peak volts across 50 ohms if it has that mode. READ
/// measures and FETCh does not.
/// </summary>
internal sealed class KeysightXSeriesTwin : SimulatedReceiver, ITriggerInput
{
    private const int MaxSamples = 4_000_000;
    private const double PeakVoltsPerRootWatt = 10;
    private const double UsualAttenuationDb = 10;
    private const int AdcOverRange = 16;

    private readonly Setting<string> _mode,
        _source,
        _output,
        _outputPolarity;
    private readonly Setting<double> _centre,
        _span,
        _rate,
        _time,
        _resolution,
        _sweepTime;
    private readonly Setting<double> _attenuation;
    private readonly Setting<int> _points;
    private readonly Setting<bool> _continuous;
    private Complex[]? _samples;
    private Complex[]? _filling;
    private int _filled;
    private double? _sinceTrigger;

    public KeysightXSeriesTwin(IRadioPort port, TriggerCable? cable, bool hasIq)
        : base(port)
    {
        _mode = Setting(
            "INSTrument[:SELect]",
            "SA",
            call => Select(call.Expect(1).Choice(0, hasIq ? ["SA", "BASIC"] : ["SA"])),
            value => value
        );
        Query("INSTrument:CATalog?", () => hasIq ? "\"SA 1, BASIC 8\"" : "\"SA 1\"");
        _centre = FrequencySetting("[SENSe:]FREQuency[:RF]:CENTer");
        _span = NumberSetting("[SENSe:]FREQuency:SPAN", 1e9, 0, 1e11);
        _resolution = NumberSetting("[SENSe:]BANDwidth|BWIDth[:RESolution]", 3e6, 1, 8e6);
        _points = IntegerSetting("[SENSe:]SWEep:POINts", 1001, 1, 100_001);
        _sweepTime = NumberSetting("[SENSe:]SWEep:TIME", 1e-3, 1e-7, 6000);
        _rate = NumberSetting("[SENSe:]WAVeform:SRATe", 1e6, 12.5, 2e9);
        _time = NumberSetting("[SENSe:]WAVeform:SWEep:TIME", 2e-3, 5e-10, 100);
        _continuous = FlagSetting("INITiate:CONTinuous", true);
        _source = ChoiceSetting("TRIGger:WAVeform[:SEQuence]:SOURce", "IMMediate", "EXTernal1");
        _output = ChoiceSetting("TRIGger#[:SEQuence]:OUTPut", "HSWP", "MEASuring", "OFF");
        _outputPolarity = ChoiceSetting("TRIGger#[:SEQuence]:OUTPut:POLarity", "POSitive", "NEGative");
        Query("STATus:QUEStionable:INTegrity:CONDition?", () => FormatInteger(IsOverRange ? AdcOverRange : 0));
        var level = AddPowerUnit();
        ChoiceSetting("TRIGger[:SEQuence]:EXTernal#:SLOPe", "POSitive", "NEGative");
        NumberSetting("TRIGger[:SEQuence]:EXTernal#:LEVel", 1.2, -5, 5);
        ChoiceSetting("[SENSe:]DETector:TRACe#", "NORMal", "AVERage", "POSitive", "SAMPle");
        ChoiceSetting("[SENSe:]AVERage:TYPE", "LOG", "RMS", "SCALar");
        _attenuation = NumberSetting("[SENSe:]POWer[:RF]:ATTenuation", UsualAttenuationDb, 0, 70);
        FlagSetting("CALibration:AUTO", true);
        FlagSetting("[SENSe:]BANDwidth|BWIDth[:RESolution]:AUTO", true);
        FlagSetting("[SENSe:]SWEep:TIME:AUTO", true);
        FlagSetting("[SENSe:]DETector:TRACe#:AUTO", true);
        FlagSetting("[SENSe:]AVERage:TYPE:AUTO", true);
        FlagSetting("[SENSe:]WAVeform:AVERage[:STATe]", false);
        ChoiceSetting("TRACe#:TYPE", "WRITe", "AVERage", "MAXHold", "MINHold");
        ChoiceSetting("TRIGger[:SANalyzer][:SEQuence]:SOURce", "IMMediate", "VIDeo");
        AddMeasurements();
        Command("INITiate[:IMMediate]", Start);
        Command("ABORt", Abort);

        var write = AddFormats("FORMat[:TRACe][:DATA]", bareReal: 32, swapped: false);
        foreach (var (verb, measures) in new[] { ("READ", true), ("FETCh", false) })
        {
            Handle(verb + ":WAVeform0?", call =>
                write(call, Interleaved(Result(call, "BASIC", measures)), PeakVoltsPerRootWatt)
            );
            Handle(verb + ":WAVeform#?", call => write(call, Scalars(Result(call, "BASIC", measures))));
            Handle(verb + ":WAVeform2?", call => write(call, Array.ConvertAll(Result(call, "BASIC", measures), Dbm)));
            Handle(verb + ":SANalyzer#?", call =>
                write(
                    call,
                    [
                        .. Result(call, "SA", measures)
                            .SelectMany((z, i) => new[] { i * _sweepTime / Math.Max(1, _points - 1), level(z) }),
                    ]
                )
            );
        }

        cable?.Receiver = this;
    }

    private protected override string Identity => $"Keysight Technologies,N9030B,{SerialNumber},A.24.57";

    private protected override bool SignsNumbers => true;

    private protected override bool IsBusy => base.IsBusy || _filling is not null;

    private bool IsOverRange => Faults.HasClipped || Conditions.HasFlag(HardwareConditions.Overloaded);

    public double? Trigger(double sinceLatch)
    {
        lock (Gate)
        {
            if (_filling is null || _sinceTrigger is not null)
            {
                return null;
            }

            _sinceTrigger = 0;
            // "Measuring" has been high since the analyser was armed, so only "sweeping" rises now.
            return _output == "HSWP" && _outputPolarity == "POS" ? 1e-7 : null;
        }
    }

    public void Hold(double sinceLatch, double seconds)
    {
        lock (Gate)
        {
            if (_filling is null || _sinceTrigger is not { } start)
            {
                return;
            }

            _sinceTrigger += seconds;
            var end = (int)Math.Min(_filling.Length, Math.Ceiling(((start + seconds) * _rate) - 1e-6));
            if (end > _filled)
            {
                Port.Receive(
                    _filling.AsSpan(_filled..end),
                    _centre,
                    _rate,
                    _filled,
                    sinceLatch + Math.Max(0, (_filled / _rate) - start)
                );
                _filled = end;
            }

            if (_filled == _filling.Length)
            {
                _samples = Faults.Capture(_filling, _attenuation - UsualAttenuationDb);
                Abort();
            }
        }
    }

    private protected override void Preset()
    {
        base.Preset();
        _samples = null;
        _filling = null;
    }

    // Choosing a measurement presets its settings, unless NDEFault follows.
    private void AddMeasurements()
    {
        var iqMeasurement = Setting(
            "CONFigure",
            "SPEC",
            _ => throw new ScpiException(ScpiError.UndefinedHeader),
            name => name
        );
        void Add(string name, string mode, Action[] presets)
        {
            void Choose()
            {
                RequireMode(mode);
                iqMeasurement.Value = mode == "BASIC" ? ScpiKeyword.ShortForm(name) : iqMeasurement;
            }

            Command($"CONFigure:{name}:NDEFault", Choose);
            Command($"CONFigure:{name}", () =>
            {
                Choose();
                Array.ForEach(presets, preset => preset());
            });
        }

        Query("CONFigure?", () => _mode == "SA" ? "SAN" : iqMeasurement);
        Add("WAVeform", "BASIC", [_rate.Save(), _time.Save(), _source.Save()]);
        Add("SPECtrum", "BASIC", []);
        Add("SANalyzer", "SA", [_span.Save(), _resolution.Save(), _points.Save(), _sweepTime.Save()]);
    }

    private string Select(string mode)
    {
        _samples = null;
        _filling = null;
        return mode;
    }

    private void RequireMode(string mode)
    {
        if (_mode != mode)
        {
            throw new ScpiException(ScpiError.UndefinedHeader);
        }
    }

    private void Abort()
    {
        _filling = null;
        _sinceTrigger = null;
        _filled = 0;
        SetBusyFor(0);
        Monitor.PulseAll(Gate);
    }

    private void Start()
    {
        Abort();
        _samples = null;
        var iq = _mode == "BASIC";
        var count = iq ? Math.Max(1, Math.Round(_time * _rate)) : _points;
        if (count > MaxSamples || (!iq && _span != 0))
        {
            throw new ScpiException(ScpiError.SettingsConflict);
        }

        if (iq && _source != "IMM")
        {
            _filling = new Complex[(int)count];
            return;
        }

        _samples = Faults.Capture(
            Capture((int)count, _centre, iq ? _rate : _resolution),
            _attenuation - UsualAttenuationDb
        );
        SetBusyFor(iq ? _time : _sweepTime);
    }

    private Complex[] Result(ScpiCall call, string mode, bool measures)
    {
        RequireMode(mode);
        if (measures || _continuous)
        {
            Start();
        }

        WaitUntilIdle(call.Expect(0));
        return _samples ?? throw new ScpiException(ScpiError.StaleData);
    }

    // Sample interval, mean power twice, sample count, peak to mean, maximum, minimum.
    private double[] Scalars(Complex[] samples)
    {
        var mean = Dbm(Math.Sqrt(samples.Average(z => z.Magnitude * z.Magnitude)));
        return [1 / _rate, mean, mean, samples.Length, samples.Max(Dbm) - mean, samples.Max(Dbm), samples.Min(Dbm)];
    }
}
