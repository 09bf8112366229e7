using Hil.SimulatedDevices.Scpi;
using UnitsNet;

namespace Hil.SimulatedDevices.Sources;

/// <summary>A SCPI signal generator in the manner of the R&amp;S SGS100A.</summary>
public sealed class SimulatedGenerator : ScpiDevice
{
    private const double LowestDbm = -145;
    private const double HighestDbm = 30;
    private const int UnlevelledBit = 2;

    // 1 V RMS across 50 ohms is 20 mW.
    private const double DbmAtOneVolt = 13.0103;

    private readonly string _makerAndModel;
    private readonly Setting<double> _frequency;
    private readonly Setting<double> _dbm;
    private readonly Setting<string> _unit;
    private readonly Setting<bool> _output;

    /// <summary>A generator with its output off.</summary>
    public SimulatedGenerator()
        : this("Rohde&Schwarz,SGS100A") { }

    internal SimulatedGenerator(string makerAndModel, bool hasUnits = true)
    {
        _makerAndModel = makerAndModel;
        _frequency = NumberSetting("[SOURce#:]FREQuency[:CW|FIXed]", 1e9, 9e3, 1.1e12);
        _unit = ChoiceSetting("UNIT:POWer", "DBM", "V");
        _dbm = Setting("[SOURce#:]POWer[:LEVel][:IMMediate][:AMPLitude]", -30.0, ReadDbm, FormatLevel);
        _output = FlagSetting("OUTPut#[:STATe]", false);
        ChoiceSetting("[SOURce#:]FREQuency:MODE", "CW", "SWEep", "LIST");
        ChoiceSetting("[SOURce#:]ROSCillator:SOURce", "INTernal", "EXTernal");
        if (!hasUnits)
        {
            RemoveCommands("UNIT");
        }

        if (makerAndModel.StartsWith("Keysight", StringComparison.Ordinal))
        {
            FlagSetting("OUTPut#:MODulation[:STATe]", true);
            Query("STATus:QUEStionable:POWer:CONDition?", () => FormatInteger(IsUnlevelled ? UnlevelledBit : 0));
        }
    }

    /// <summary>Whether its output is on.</summary>
    public bool Output => _output;

    /// <summary>The frequency that it is set to.</summary>
    public Frequency Frequency => Frequency.FromHertz(Hertz);

    /// <summary>The level that is set, whether or not the output is on.</summary>
    public Power Power => Power.FromWatts(Watts);

    /// <summary>The most that it can deliver, which may be less than it lets one set.</summary>
    internal double HighestLevelledDbm { get; set; } = HighestDbm;

    internal double Hertz => _frequency;

    internal double Watts => Math.Pow(10, (_dbm - 30) / 10);

    private protected override string Identity => $"{_makerAndModel},{SerialNumber},3.1.19.7";

    private bool IsUnlevelled => _output && _dbm > HighestLevelledDbm;

    private static double Volts(double dbm) => double.Exp10((dbm - DbmAtOneVolt) / 20);

    // A bare number is in the unit that was last chosen.
    private double ReadDbm(ScpiCall call)
    {
        call.Expect(1);
        var isInDbm = _unit == "DBM" || call.Text(0).EndsWith("DBM", StringComparison.OrdinalIgnoreCase);
        if (isInDbm)
        {
            return call.Number(0, LowestDbm, HighestDbm);
        }

        var volts = call.Number(0, Volts(LowestDbm), Volts(HighestDbm));
        return DbmAtOneVolt + (20 * Math.Log10(volts));
    }

    private string FormatLevel(double dbm) => FormatReal(_unit == "DBM" ? dbm : Volts(dbm));
}
