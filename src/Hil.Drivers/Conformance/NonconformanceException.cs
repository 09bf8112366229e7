namespace Hil.Drivers.Conformance;

/// <summary>A board has done something that the protocol does not allow.</summary>
internal sealed class NonconformanceException(string message) : Exception(message);
