namespace Hil.Bench.Procedures;

/// <summary>
/// One thing that a procedure can be told. Its value is text, the same in a command, a form and a request.
/// </summary>
/// <param name="Name">Small letters, digits and hyphens.</param>
/// <param name="Example">A value as a user would type it.</param>
/// <param name="Description">With the default, if there is one.</param>
public sealed record ProcedureOption(string Name, string Example, string Description);
