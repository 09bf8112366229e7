using Hil.SimulatedDevices.Scpi;
using UnitsNet;

namespace Hil.SimulatedDevices.Sources;

/// <summary>A SCPI signal generator in the manner of the R&amp;S SGS100A.</summary>
public sealed class SimulatedGenerator : ScpiDevice
{
    private readonly Setting<double> _frequency,
        _power;
    private readonly Setting<bool> _output;

    public SimulatedGenerator()
    {
        _frequency = Number("[SOURce#:]FREQuency[:CW|FIXed]", 1e9, 9e3, 1.1e12);
        _power = Number("[SOURce#:]POWer[:LEVel][:IMMediate][:AMPLitude]", -30, -145, 30);
        _output = Switch("OUTPut#[:STATe]", false);
        Choice("[SOURce#:]FREQuency:MODE", "CW");
        Choice("[SOURce#:]ROSCillator:SOURce", "INTernal", "EXTernal");
    }

    public bool Output => _output;

    public Frequency Frequency => Frequency.FromHertz(Hertz);

    /// <summary>The level that is set, whether or not the output is on.</summary>
    public Power Power => Power.FromWatts(Watts);

    internal double Hertz => _frequency;

    internal double Watts => Math.Pow(10, (_power - 30) / 10);

    private protected override string Identity => $"Rohde&Schwarz,SGS100A,{SerialNumber},3.1.19.7";
}
