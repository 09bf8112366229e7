using System.Numerics;
using Hil.Core.Channels;
using Hil.Core.Kernels;
using Hil.Core.Responses;

namespace Hil.Association.Probing;

/// <summary>
/// The paper's score: one UAV's power at an AP's output over that of everything else, under the probing pattern.
/// </summary>
internal static class ProbeScores
{
    /// <summary>By AP and then UAV, from readings where the AP has them.</summary>
    public static double[][] Of(HallState hall, ApModel?[] models, ProbeKind kind, SolverBudget effort) =>
        Array.ConvertAll(Soundings(hall, models, kind, effort), probes => Mean(hall.Streams, probes));

    /// <summary>By AP and then probing pattern.</summary>
    public static IReadOnlyList<Sounding>[] Soundings(HallState hall, ApModel?[] models, ProbeKind kind, SolverBudget effort)
    {
        SurfaceResponse[] responses =
        [
            .. hall.Aps.Where(ap => ap.Available && ap.Probes.Count == 0).Select(ap => ap.Response).Distinct(),
        ];
        var weights = effort.Map<Complex[][]>(responses.Length, i =>
            [.. ProbePatterns.Design(responses[i], kind).Select(responses[i].Weights)]
        );
        return
        [
            .. models.Select(model =>
                model switch
                {
                    null => [],
                    { State.Probes.Count: > 0 } => model.State.Probes,
                    _ => Array.ConvertAll(weights[Array.IndexOf(responses, model.State.Response)], model.Sound),
                }
            ),
        ];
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
                scores[k] +=
                    powers[k] > 0 ? powers[k] / Math.Max(total - powers[k] + noise, 1e-15 * total) / probes.Count : 0;
            }
        }

        return scores;
    }
}
