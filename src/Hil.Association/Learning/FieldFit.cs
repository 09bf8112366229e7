using Hil.Association.Estimation;
using Hil.Core.Channels;
using Hil.Core.Responses;

namespace Hil.Association.Learning;

/// <summary>The field that was fitted to one AP's sweep, with its cross-validated error.</summary>
/// <param name="Response">To be used with it. Its leakage is 1, and the field's centre is each stream's offset.</param>
/// <param name="HeldOutShare">The error of predicting each capture from the others, over the captures' power.</param>
/// <param name="Uncertainty">The same error as an rms relative error at each element.</param>
internal sealed record FieldFit(SurfaceResponse Response, IncidentField Field, double HeldOutShare, double Uncertainty)
{
    /// <summary>The share of fresh readings' power that this field fails to predict.</summary>
    public double Unexplained(IReadOnlyList<ChannelReading> readings, Coherence coherence)
    {
        CaptureResidual ResidualOf(ChannelReading reading) =>
            CaptureResidual.Of(
                reading,
                Field.Outputs(Response.Weights(reading.Pattern), Response.Leakage),
                0,
                coherence
            );
        var residuals = readings.Select(ResidualOf).ToArray();
        return new CaptureResidual(
            residuals.Sum(residual => residual.Excess),
            residuals.Sum(residual => residual.Power)
        ).Share;
    }
}
