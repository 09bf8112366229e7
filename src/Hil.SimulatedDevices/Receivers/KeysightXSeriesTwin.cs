using System.Numerics;
using Hil.SimulatedDevices.Physics;
using Hil.SimulatedDevices.Scpi;
using Hil.SimulatedDevices.Triggers;

namespace Hil.SimulatedDevices.Receivers;

/// <summary>
/// A Keysight X-series analyser: zero-span power, and IQ samples in peak volts across 50 ohms if it has that mode. READ
/// measures and FETCh does not.
/// </summary>
internal sealed partial class KeysightXSeriesTwin : SimulatedReceiver, ITriggerInput
{
    private const string SpectrumMode = "SA";
    private const string IqMode = "BASIC";
    private const double UsualAttenuationDb = 10;
    private const int AdcOverRangeBit = 16;

    // V = sqrt(2 R P), with R = 50 ohms.
    private const double PeakVoltsPerRootWatt = 10;

    private readonly Setting<string> _mode;
    private readonly Setting<string> _iqMeasurement;
    private readonly Setting<string> _triggerSource;
    private readonly Setting<string> _triggerOutput;
    private readonly Setting<string> _triggerOutputPolarity;
    private readonly Setting<double> _centre;
    private readonly Setting<double> _span;
    private readonly Setting<double> _sampleRate;
    private readonly Setting<double> _captureTime;
    private readonly Setting<double> _resolution;
    private readonly Setting<double> _sweepTime;
    private readonly Setting<double> _attenuation;
    private readonly Setting<int> _points;
    private readonly Setting<bool> _continuous;
    private readonly Func<Complex, double> _level;

    public KeysightXSeriesTwin(IRadioPort port, TriggerCable? cable, bool hasIq)
        : base(port)
    {
        string[] modes = hasIq ? [SpectrumMode, IqMode] : [SpectrumMode];
        _mode = Setting("INSTrument[:SELect]", SpectrumMode, call => SelectMode(call, modes), mode => mode);
        _centre = FrequencySetting("[SENSe:]FREQuency[:RF]:CENTer");
        _span = NumberSetting("[SENSe:]FREQuency:SPAN", 1e9, 0, 1e11);
        _resolution = NumberSetting("[SENSe:]BANDwidth|BWIDth[:RESolution]", 3e6, 1, 8e6);
        _points = IntegerSetting("[SENSe:]SWEep:POINts", 1001, 1, 100_001);
        _sweepTime = NumberSetting("[SENSe:]SWEep:TIME", 1e-3, 1e-7, 6000);
        _sampleRate = NumberSetting("[SENSe:]WAVeform:SRATe", 1e6, 12.5, 2e9);
        _captureTime = NumberSetting("[SENSe:]WAVeform:SWEep:TIME", 2e-3, 5e-10, 100);
        _attenuation = NumberSetting("[SENSe:]POWer[:RF]:ATTenuation", UsualAttenuationDb, 0, 70);
        _continuous = FlagSetting("INITiate:CONTinuous", true);
        _triggerSource = ChoiceSetting("TRIGger:WAVeform[:SEQuence]:SOURce", "IMMediate", "EXTernal1");
        _triggerOutput = ChoiceSetting("TRIGger#[:SEQuence]:OUTPut", "HSWP", "MEASuring", "OFF");
        _triggerOutputPolarity = ChoiceSetting("TRIGger#[:SEQuence]:OUTPut:POLarity", "POSitive", "NEGative");
        _level = AddPowerUnit();
        AddSettingsWithoutEffect();

        // Only the commands below CONFigure change this setting.
        _iqMeasurement = Setting("CONFigure", "SPEC", RefuseHeader, name => name);
        Query("CONFigure?", () => _mode == SpectrumMode ? "SAN" : _iqMeasurement);
        AddMeasurement("WAVeform", IqMode, [_sampleRate.Save(), _captureTime.Save(), _triggerSource.Save()]);
        AddMeasurement("SPECtrum", IqMode, []);
        AddMeasurement(
            "SANalyzer",
            SpectrumMode,
            [_span.Save(), _resolution.Save(), _points.Save(), _sweepTime.Save()]
        );

        Query("INSTrument:CATalog?", () => hasIq ? "\"SA 1, BASIC 8\"" : "\"SA 1\"");
        Query("STATus:QUEStionable:INTegrity:CONDition?", () => FormatInteger(IsOverRange ? AdcOverRangeBit : 0));
        Command("INITiate[:IMMediate]", Initiate);
        Command("ABORt", Abort);
        var write = AddFormatCommands("FORMat[:TRACe][:DATA]", defaultRealBits: 32, swapped: false);
        AddResultQueries("READ", measuresAnew: true, write);
        AddResultQueries("FETCh", measuresAnew: false, write);
        cable?.Receiver = this;
    }

    private protected override string Identity => $"Keysight Technologies,N9030B,{SerialNumber},A.24.57";

    private protected override bool SignsNumbers => true;

    private bool IsOverRange => Faults.HasClipped || Conditions.HasFlag(HardwareConditions.Overloaded);

    private protected override void Preset()
    {
        base.Preset();
        DiscardCaptures();
    }

    private static string RefuseHeader(ScpiCall call) => throw new ScpiException(ScpiError.UndefinedHeader);

    /// <summary>These can be set and read back, and change no reading.</summary>
    private void AddSettingsWithoutEffect()
    {
        ChoiceSetting("TRIGger[:SEQuence]:EXTernal#:SLOPe", "POSitive", "NEGative");
        NumberSetting("TRIGger[:SEQuence]:EXTernal#:LEVel", 1.2, -5, 5);
        ChoiceSetting("[SENSe:]DETector:TRACe#", "NORMal", "AVERage", "POSitive", "SAMPle");
        ChoiceSetting("[SENSe:]AVERage:TYPE", "LOG", "RMS", "SCALar");
        FlagSetting("CALibration:AUTO", true);
        FlagSetting("[SENSe:]BANDwidth|BWIDth[:RESolution]:AUTO", true);
        FlagSetting("[SENSe:]SWEep:TIME:AUTO", true);
        FlagSetting("[SENSe:]DETector:TRACe#:AUTO", true);
        FlagSetting("[SENSe:]AVERage:TYPE:AUTO", true);
        FlagSetting("[SENSe:]WAVeform:AVERage[:STATe]", false);
        ChoiceSetting("TRACe#:TYPE", "WRITe", "AVERage", "MAXHold", "MINHold");
        ChoiceSetting("TRIGger[:SANalyzer][:SEQuence]:SOURce", "IMMediate", "VIDeo");
    }

    /// <summary>Choosing a measurement presets its settings, unless NDEFault follows.</summary>
    private void AddMeasurement(string name, string mode, Action[] presets)
    {
        void Choose()
        {
            RequireMode(mode);
            if (mode == IqMode)
            {
                _iqMeasurement.Value = ScpiKeyword.ShortForm(name);
            }
        }

        Command($"CONFigure:{name}:NDEFault", Choose);
        Command($"CONFigure:{name}", () =>
        {
            Choose();
            Array.ForEach(presets, preset => preset());
        });
    }

    private void AddResultQueries(string verb, bool measuresAnew, NumberWriter write)
    {
        Complex[] IqSamples(ScpiCall call) => AwaitCapture(call, IqMode, measuresAnew);
        Complex[] ZeroSpanSamples(ScpiCall call) => AwaitCapture(call, SpectrumMode, measuresAnew);

        Handle(verb + ":WAVeform0?", call => write(call, Interleaved(IqSamples(call)), PeakVoltsPerRootWatt));
        Handle(verb + ":WAVeform#?", call => write(call, ScalarResults(IqSamples(call))));
        Handle(verb + ":WAVeform2?", call => write(call, Array.ConvertAll(IqSamples(call), SampleDbm)));
        Handle(verb + ":SANalyzer#?", call => write(call, TimesAndLevels(ZeroSpanSamples(call))));
    }

    private string SelectMode(ScpiCall call, string[] modes)
    {
        var mode = call.Expect(1).Choice(0, modes);
        DiscardCaptures();
        return mode;
    }

    private void RequireMode(string mode) => ScpiException.ThrowIf(_mode != mode, ScpiError.UndefinedHeader);

    private double[] ScalarResults(Complex[] samples)
    {
        var sampleInterval = 1 / _sampleRate;
        var meanWatts = samples.Average(sample => sample.Magnitude * sample.Magnitude);
        var meanDbm = SampleDbm(Math.Sqrt(meanWatts));
        var peakDbm = samples.Max(SampleDbm);
        return [sampleInterval, meanDbm, meanDbm, samples.Length, peakDbm - meanDbm, peakDbm, samples.Min(SampleDbm)];
    }

    private double[] TimesAndLevels(Complex[] samples)
    {
        var intervals = Math.Max(1, _points - 1);
        return [.. samples.SelectMany((sample, i) => new[] { i * _sweepTime / intervals, _level(sample) })];
    }
}
