using System.Numerics;
using Hil.Association.Waves;
using Hil.Core.Channels;

namespace Hil.Association.Learning;

/// <summary>The channel estimate for a hall that stands still: the field that a sweep measured.</summary>
/// <param name="probed">Gives the noise, the probes and the directions of the first patterns.</param>
internal sealed class FieldEstimate(ApState probed, FieldFit fit, StreamLayout streams) : IChannelEstimate
{
    /// <summary>
    /// The prediction error under a designed pattern over that under the sweep's random ones. It is larger because the
    /// design exploits the estimate's errors. Chosen by judgement.
    /// </summary>
    private const double DesignedOverRandom = 1.6;

    public ApState State(IReadOnlyList<TimeSpan> moments) =>
        (probed with { Response = fit.Response, Uncertainty = fit.Uncertainty })
            .WithFields([fit.Field])
            .RepeatedFor(moments.Count);

    public Func<Random, Complex[][]> Sampler(ReadOnlySpan<double> drives, IReadOnlyList<TimeSpan> moments)
    {
        IWaveSet[] waves = [.. moments.Select(_ => new FieldWaveSet(fit.Field, fit.Response.Leakage))];
        return ElementErrors.Sampler(waves, fit.Response.Weights(drives), DesignedOverRandom * fit.Uncertainty);
    }

    public double Power(Complex[] weights) => streams.Power(fit.Field.Outputs(weights, 0));
}
