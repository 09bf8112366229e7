namespace Hil.Calibration.Fitting;

/// <summary>How hard a fit looks for its model.</summary>
public sealed record FitSettings
{
    /// <summary>
    /// Tries only the level curve, faulty elements, faults of the bench and fixed coupling between near neighbours, on
    /// one thread: for fitting many surfaces side by side. The validation error is as honest as ever.
    /// </summary>
    public bool Quick { get; init; }

    /// <summary>Told of each model as it is fitted, and of the steps of a long one.</summary>
    public Action<string>? Progress { get; init; }

    /// <summary>
    /// Ends the search, and gives the best model so far with a warning. Before there is any model it cancels the fit.
    /// </summary>
    public CancellationToken StopEarly { get; init; }
}
