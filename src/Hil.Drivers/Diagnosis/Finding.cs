namespace Hil.Drivers.Diagnosis;

public enum Health
{
    Good,

    /// <summary>It works, but could work better.</summary>
    Warning,

    Fault,
}

/// <summary>The result of one check of one device.</summary>
/// <param name="Check">
/// "options", "connection", "identity", "round trip", "position", "correction" or "trigger".
/// </param>
/// <param name="Cure">What to do about a warning or a fault.</param>
public sealed record Finding(string Device, string Check, Health Health, string Detail, string? Cure = null);
