using Hil.Association.Patterns;
using Hil.Core.Responses;
using Hil.Core.Surfaces;

namespace Hil.Association.Probing;

/// <summary>
/// The probing patterns of a surface. They depend on its response alone, so design them once and keep them.
/// </summary>
public static class ProbePatterns
{
    private const int PaperElements = 4;
    private const int CodebookSize = 4;

    /// <summary>
    /// The amplitudes that wide probes aim for, over the root of the number of elements; chosen by judgement. A
    /// stronger probe drowns the off elements' leakage and the receiver's noise, and ripples more. A codebook averages
    /// its ripples.
    /// </summary>
    private const double WideGain = 0.5;
    private const double CodebookGain = 0.9;

    /// <summary>The probing patterns of one kind: several for a codebook, and otherwise one.</summary>
    public static IReadOnlyList<Pattern> Design(SurfaceResponse response, ProbeKind kind)
    {
        var levels = new ElementLevels(response);
        bool[][] switches = kind switch
        {
            ProbeKind.AllOn =>
            [
                [.. response.Feeder.Select(_ => true)],
            ],
            ProbeKind.Wide => [new WideProbe(response, levels).Design(WideGain, 0)],
            ProbeKind.Codebook => Codebook(new WideProbe(response, levels)),
            _ => [NearestToFeed(response.Surface)],
        };
        return [.. switches.Select(levels.Switched)];
    }

    private static bool[][] Codebook(WideProbe probe) =>
        [.. Enumerable.Range(0, CodebookSize).Select(variant => probe.Design(CodebookGain, variant))];

    private static bool[] NearestToFeed(Surface surface)
    {
        var on = new bool[surface.ElementCount];
        foreach (var n in Enumerable.Range(0, on.Length).OrderBy(n => surface.FeedDistance[n]).Take(PaperElements))
        {
            on[n] = true;
        }

        return on;
    }
}
