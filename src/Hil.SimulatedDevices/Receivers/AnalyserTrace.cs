namespace Hil.SimulatedDevices.Receivers;

/// <summary>A measurement in a channel. Its number and its name are unique in the analyser.</summary>
internal sealed record AnalyserTrace(int Number, string Name, string Parameter);
