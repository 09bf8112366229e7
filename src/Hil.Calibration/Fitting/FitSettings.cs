namespace Hil.Calibration.Fitting;

/// <summary>Options for a fit: how many models it tries, where it reports progress, and when it stops.</summary>
public sealed record FitSettings
{
    /// <summary>
    /// Tries only the level curve, faulty elements, faults of the bench and fixed coupling between near neighbours, on
    /// one thread: for fitting many surfaces side by side. The validation error is computed as usual.
    /// </summary>
    public bool Quick { get; init; }

    /// <summary>Receives a line for each model as it is fitted, and for the steps of a long one.</summary>
    public Action<string>? Progress { get; init; }

    /// <summary>
    /// Ends the search, and gives the best model so far with a warning. Before there is any model it cancels the fit.
    /// </summary>
    public CancellationToken StopEarly { get; init; }
}
