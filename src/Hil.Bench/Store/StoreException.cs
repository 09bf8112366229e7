namespace Hil.Bench.Store;

/// <summary>The run store could not be read or written. What was committed before is intact.</summary>
public sealed class StoreException(string message, Exception? cause = null) : Exception(message, cause);
