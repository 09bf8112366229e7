using Hil.Association.Patterns;
using Hil.Core.Channels;
using Hil.Core.Randomness;
using Hil.Core.Responses;
using Hil.Core.Surfaces;

namespace Hil.Association.Learning;

/// <summary>
/// Designs the sweep of random patterns from which a field is learnt. Its margins were chosen by judgement.
/// </summary>
internal static class FieldSweep
{
    /// <summary>The most captures in a sweep. The fit inverts a square matrix of this size.</summary>
    public const int MaxLength = 1200;

    public const int MinLength = TestPatterns + 1;

    /// <summary>
    /// The first patterns of the sweep join every probe. Wide probes hardly tell one direction from the next, so a
    /// wrong plan would pass with them alone.
    /// </summary>
    public const int TestPatterns = 3;

    /// <summary>A few captures beyond the unknowns are what shows the fit's error.</summary>
    private const int MinSpareCaptures = 6;
    private const int UnknownsPerSpareCapture = 16;

    /// <summary>The equations to have for each unknown capture phase.</summary>
    private const double EquationsPerPhase = 1.5;

    /// <summary>
    /// The captures that a sweep needs: one for each unknown of the field, and some to spare. A calibrated surface has
    /// an unknown for each mode, and any other one for each element and one for the leakage.
    /// </summary>
    public static int Length(Surface surface, bool isCalibrated, Coherence coherence, int streams)
    {
        var modes = ModeCount(surface);
        var unknowns = isCalibrated ? modes : surface.ElementCount + 1;
        var spare = Math.Max(MinSpareCaptures, unknowns / UnknownsPerSpareCapture);
        if (coherence != Coherence.WithinCapture)
        {
            return unknowns + spare;
        }

        // Each capture adds an unknown phase, and each spare one an equation for every independent stream.
        var independent = Math.Clamp(streams, 2, Math.Max(2, modes / 2));
        return unknowns + Math.Max(spare, (int)Math.Ceiling(EquationsPerPhase * unknowns / (independent - 1)));
    }

    /// <summary>
    /// Half the elements on, at random. A longer sweep starts with the shorter one.
    /// Where the levels between are not calibrated they are used too, so that the
    /// fit's error includes how far they are from a straight line.
    /// </summary>
    public static Pattern[] Patterns(SurfaceResponse response, bool isCalibrated, int count)
    {
        var levels = new ElementLevels(response);
        var random = SeededRandom.Create(0, "field sweep");
        Pattern RandomPattern(int _) =>
            isCalibrated
                ? levels.Switched([.. response.Feeder.Select(_ => random.NextDouble() < 0.5)])
                : Pattern.Quantise(response.Feeder.Select(_ => random.NextDouble()), response.Surface.WireLevels);
        return [.. Enumerable.Range(0, count).Select(RandomPattern)];
    }

    /// <summary>
    /// The fields that the aperture tells apart: pi X Y for sides of X and Y wavelengths, with each side lengthened
    /// by 1.6 for the weak modes at the edge, which joint design also uses.
    /// </summary>
    private static int ModeCount(Surface surface)
    {
        const double EdgeWavelengths = 1.6;
        var aperture = surface.Aperture;
        var width = (aperture.Width / surface.Wavelength.Meters) + EdgeWavelengths;
        var height = (aperture.Height / surface.Wavelength.Meters) + EdgeWavelengths;
        var alongBoth = Math.Min(aperture.Columns, 2 * width) * Math.Min(aperture.Rows, 2 * height);
        var withinHorizon = Math.PI * width * height;
        return Math.Min(surface.ElementCount, (int)Math.Min(alongBoth, withinHorizon));
    }
}
