namespace Hil.Calibration.Fitting;

/// <summary>How hard a fit looks for its model.</summary>
public sealed record FitSettings
{
    /// <summary>
    /// Tries only the level curve, faulty elements and fixed coupling between near neighbours, on one thread: for
    /// fitting many surfaces side by side. The validation error is as honest as ever.
    /// </summary>
    public bool Quick { get; init; }

    /// <summary>Told of each model as it is fitted.</summary>
    public Action<string>? Progress { get; init; }
}
