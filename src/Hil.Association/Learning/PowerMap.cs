using Hil.Association.Waves;
using Hil.Core.Surfaces;

namespace Hil.Association.Learning;

/// <summary>
/// Maps where an AP's power comes from: what a conventional (Bartlett) beam of the whole aperture would pick up in each
/// direction.
/// </summary>
internal static class PowerMap
{
    private const int FloorDb = -30;

    /// <summary>As <see cref="ApFinding.PowerMapDb"/>.</summary>
    public static int?[] Of(IChannelEstimate estimate, Surface surface)
    {
        const int Size = ApFinding.MapSize;
        double? PowerAt(int cell)
        {
            var u = (2.0 * (cell % Size) / (Size - 1)) - 1;
            var v = (2.0 * (cell / Size) / (Size - 1)) - 1;
            return UnitWaves.IsVisible(u, v) ? estimate.Power(surface.Steering(-u, -v)) : null;
        }

        double?[] powers = [.. Enumerable.Range(0, Size * Size).Select(PowerAt)];
        var peak = powers.Max() + 1e-200;
        static int? Decibels(double share) => (int)Math.Round(Math.Max(FloorDb, 10 * Math.Log10(share)));
        return Array.ConvertAll(powers, power => power / peak is { } share ? Decibels(share) : null);
    }
}
