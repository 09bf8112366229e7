using System.Numerics;

namespace Hil.SimulatedDevices.Receivers;

/// <summary>One channel of a network analyser: its settings, its traces, its error terms and its last sweep.</summary>
internal sealed class AnalyserChannel(int number)
{
    public int Number => number;

    /// <summary>The settings that are not at their preset values, by the patterns of their commands.</summary>
    public Dictionary<string, object> Values { get; private init; } = [];

    public List<AnalyserTrace> Traces { get; private init; } = [];

    public AnalyserTrace? Selected { get; set; }

    /// <summary>The frequencies at which its error terms were measured; null if it has none.</summary>
    public double[]? CalibratedFrequencies { get; set; }

    public Complex[] LastSweep { get; set; } = [];

    public bool LastSweepWasCorrected { get; set; }

    /// <summary>A channel with these settings and error terms, and no trace.</summary>
    public AnalyserChannel CopyTo(int other) =>
        new(other) { Values = new(Values), CalibratedFrequencies = CalibratedFrequencies };

    public AnalyserChannel Clone() =>
        new(number)
        {
            Values = new(Values),
            Traces = [.. Traces],
            Selected = Selected,
            CalibratedFrequencies = CalibratedFrequencies,
        };
}
