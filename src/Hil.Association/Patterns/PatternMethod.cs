namespace Hil.Association.Patterns;

/// <summary>How the data patterns are designed.</summary>
public enum PatternMethod
{
    /// <summary>The paper's problem P1: the best mixture of the served streams' holograms.</summary>
    Paper,

    /// <summary>The mean of the served streams' holograms.</summary>
    Equal,

    /// <summary>Every element and the serving sets, optimised together on the exact rates.</summary>
    Joint,
}
