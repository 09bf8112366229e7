using Hil.SimulatedDevices.Scpi;
using UnitsNet;

namespace Hil.SimulatedDevices.Sources;

/// <summary>A SCPI signal generator in the manner of the R&amp;S SGS100A.</summary>
public sealed class SimulatedGenerator : ScpiDevice
{
    private const double LowestDbm = -145;
    private const double HighestDbm = 30;
    private const double DbmAtOneVolt = 13.0103;
    private const int UnlevelledBit = 2;

    private readonly string _makerAndModel;
    private readonly Setting<double> _frequency;
    private readonly Setting<double> _power;
    private readonly Setting<string> _unit;
    private readonly Setting<bool> _output;

    public SimulatedGenerator()
        : this("Rohde&Schwarz,SGS100A") { }

    internal SimulatedGenerator(string makerAndModel, bool hasUnits = true)
    {
        _makerAndModel = makerAndModel;
        _frequency = Number("[SOURce#:]FREQuency[:CW|FIXed]", 1e9, 9e3, 1.1e12);
        _unit = Choice("UNIT:POWer", "DBM", "V");
        _power = Setting("[SOURce#:]POWer[:LEVel][:IMMediate][:AMPLitude]", -30.0, ReadDbm, ShowLevel);
        _output = Switch("OUTPut#[:STATe]", false);
        Choice("[SOURce#:]FREQuency:MODE", "CW", "SWEep", "LIST");
        Choice("[SOURce#:]ROSCillator:SOURce", "INTernal", "EXTernal");
        if (!hasUnits)
        {
            Remove("UNIT");
        }

        if (makerAndModel.StartsWith("Keysight", StringComparison.Ordinal))
        {
            Switch("OUTPut#:MODulation[:STATe]", true);
            Query("STATus:QUEStionable:POWer:CONDition?", () => Integer(IsUnlevelled ? UnlevelledBit : 0));
        }
    }

    public bool Output => _output;

    public Frequency Frequency => Frequency.FromHertz(Hertz);

    /// <summary>The level that is set, whether or not the output is on.</summary>
    public Power Power => Power.FromWatts(Watts);

    /// <summary>The most that it can deliver, which may be less than it lets one set.</summary>
    internal double HighestLevelledDbm { get; set; } = HighestDbm;

    internal double Hertz => _frequency;

    internal double Watts => Math.Pow(10, (_power - 30) / 10);

    private protected override string Identity => $"{_makerAndModel},{SerialNumber},3.1.19.7";

    private bool IsUnlevelled => _output && _power > HighestLevelledDbm;

    private static double Volts(double dbm) => double.Exp10((dbm - DbmAtOneVolt) / 20);

    // A bare number is in the unit that was last chosen.
    private double ReadDbm(ScpiCall call)
    {
        if (_unit == "DBM" || call.Expect(1).Text(0).EndsWith("DBM", StringComparison.OrdinalIgnoreCase))
        {
            return call.Expect(1).Number(0, LowestDbm, HighestDbm);
        }

        return DbmAtOneVolt + (20 * Math.Log10(call.Number(0, Volts(LowestDbm), Volts(HighestDbm))));
    }

    private string ShowLevel(double dbm) => Real(_unit == "DBM" ? dbm : Volts(dbm));
}
