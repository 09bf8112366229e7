using Hil.Association.Patterns;
using Hil.Core.Responses;
using Hil.Core.Surfaces;

namespace Hil.Association.Probing;

/// <summary>The probing patterns of a surface. They depend on its response alone, so design them once and keep them.</summary>
public static class ProbePatterns
{
    private const int PaperElements = 4;

    public static IReadOnlyList<Pattern> Design(SurfaceResponse response, ProbeKind kind)
    {
        var levels = new ElementLevels(response);
        bool[][] switches = kind switch
        {
            ProbeKind.AllOn => [[.. response.Feeder.Select(_ => true)]],
            _ => [NearestToFeed(response.Surface)],
        };
        return [.. switches.Select(levels.Switched)];
    }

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
