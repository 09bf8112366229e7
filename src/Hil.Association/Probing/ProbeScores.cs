using System.Numerics;
using Hil.Core.Channels;
using Hil.Core.Kernels;
using Hil.Core.Responses;

namespace Hil.Association.Probing;

/// <summary>
/// Computes the paper's score: one UAV's power at an AP's output over that of all other UAVs and the noise, under the
/// probing pattern.
/// </summary>
internal static class ProbeScores
{
    /// <summary>By AP and then UAV, from readings where the AP has them.</summary>
    public static double[][] Of(HallState hall, ApModel?[] models, ProbeKind kind, SolverBudget budget) =>
        Array.ConvertAll(Soundings(hall, models, kind, budget), probes => Mean(hall.Streams, probes));

    /// <summary>
    /// The output under each probing pattern, by AP: measured where the AP has readings, and else modelled.
    /// </summary>
    public static IReadOnlyList<Sounding>[] Soundings(
        HallState hall,
        ApModel?[] models,
        ProbeKind kind,
        SolverBudget budget
    )
    {
        SurfaceResponse[] responses =
        [
            .. hall.Aps.Where(ap => ap.Available && ap.Probes.Count == 0).Select(ap => ap.Response).Distinct(),
        ];
        var weights = budget.Map<Complex[][]>(responses.Length, i =>
            [.. ProbePatterns.Design(responses[i], kind).Select(responses[i].Weights)]
        );
        IReadOnlyList<Sounding> SoundingsOf(ApModel? model)
        {
            if (model is null)
            {
                return [];
            }

            if (model.State.Probes.Count > 0)
            {
                return model.State.Probes;
            }

            var probeWeights = weights[Array.IndexOf(responses, model.State.Response)];
            return Array.ConvertAll(probeWeights, model.Sound);
        }

        return budget.Map(models.Length, l => SoundingsOf(models[l]));
    }

    /// <summary>Each UAV's power at the output.</summary>
    public static double[] Powers(StreamLayout streams, Sounding sounding)
    {
        var powers = new double[streams.UavCount];
        for (var s = 0; s < streams.StreamCount; s++)
        {
            powers[streams.Owner[s]] += streams.Watts[s] * sounding.Values[s].Power();
        }

        return powers;
    }

    /// <summary>One AP's scores, averaged over its probing patterns.</summary>
    public static double[] Mean(StreamLayout streams, IReadOnlyList<Sounding> probes)
    {
        var scores = new double[streams.UavCount];
        foreach (var probe in probes)
        {
            var powers = Powers(streams, probe);
            var total = powers.Sum();
            var noise = probe.NoiseWatts;
            for (var k = 0; k < scores.Length; k++)
            {
                // The floor is the rounding error of the subtraction.
                var disturbance = Math.Max(total - powers[k] + noise, 1e-15 * total);
                scores[k] += powers[k] > 0 ? powers[k] / disturbance / probes.Count : 0;
            }
        }

        return scores;
    }
}
