namespace Hil.Bench.Running;

/// <summary>A procedure could not reach its result, although its input was sound.</summary>
public sealed class ProcedureException(string message, Exception? cause = null) : Exception(message, cause);
