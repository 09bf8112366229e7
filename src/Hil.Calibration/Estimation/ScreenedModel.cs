using Hil.Calibration.Models;

namespace Hil.Calibration.Estimation;

/// <summary>A model that has been screened by one linear step from its parent, and not yet fitted.</summary>
/// <param name="Posterior">The solution of that step. Its factor has since been overwritten.</param>
/// <param name="ErrorLeft">
/// The share of its parent's error that it would leave, by generalised cross-validation.
/// </param>
internal sealed record ScreenedModel(
    SurfaceModel Start,
    Residuals Residuals,
    GaussianPrior Prior,
    GaussianPosterior Posterior,
    double ErrorLeft
);
