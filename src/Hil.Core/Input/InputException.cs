namespace Hil.Core.Input;

/// <summary>
/// A file, option or value that cannot be used. The message names the place, the value seen and what is allowed.
/// </summary>
public sealed class InputException(string message, Exception? cause = null) : Exception(message, cause);
