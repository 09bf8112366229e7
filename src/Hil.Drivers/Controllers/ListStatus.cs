namespace Hil.Drivers.Controllers;

/// <summary>How far a list has come.</summary>
/// <param name="Steps">Patterns whose dwell is over.</param>
/// <param name="Answers">Edges on the trigger input that came when one was due.</param>
/// <param name="Strays">Any other edges, and timer steps that were late.</param>
public sealed record ListStatus(bool Running, int Steps, int Answers, int Strays);
