using Hil.Calibration.Models;

namespace Hil.Calibration.Estimation;

/// <summary>What one linear step says of a model that has not been fitted yet.</summary>
/// <param name="Posterior">Only its step is still valid.</param>
/// <param name="ErrorLeft">
/// The share of its parent's error that it would leave, by generalised cross-validation.
/// </param>
internal sealed record Preview(
    SurfaceModel Start,
    Residuals Residuals,
    Prior Prior,
    Posterior Posterior,
    double ErrorLeft
);
