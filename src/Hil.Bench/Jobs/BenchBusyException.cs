namespace Hil.Bench.Jobs;

/// <summary>A sound request that the bench cannot take in its present state.</summary>
internal sealed class BenchBusyException(string message) : Exception(message);
