using Hil.Bench.Stations;
using Hil.Core.Surfaces;
using Hil.Drivers;

namespace Hil.Bench.Soundings;

/// <summary>
/// Finds a receiver that answers with the reading of the previous pattern. No single capture shows that.
/// </summary>
internal static class LagCheck
{
    /// <summary>Fading or noise can imitate a lag once, but not so many times in a row.</summary>
    private const int Trials = 4;

    /// <summary>Two readings of noise alone differ by this power ratio once in a hundred times.</summary>
    private const double BeyondNoise = 100;

    // The first off reading looks like on if it has this many times the second's power, and this share of the on
    // reading's. Both were chosen by judgement.
    private const double LeastTimesOff = 4;
    private const double LeastShareOfOn = 0.5;

    /// <summary>
    /// Switches the surface on, then off, and measures off twice. The first of those must not look like on.
    /// </summary>
    /// <exception cref="DeviceException">It does.</exception>
    public static async Task RequireNoLagAsync(Station station, ISounder sounder, CancellationToken cancellationToken)
    {
        var on = RandomPatterns.For(station, "lag check", 1)[0];
        var off = Pattern.Uniform(on.Count, 0);
        for (var trial = 0; trial < Trials; trial++)
        {
            var powers = await sounder.PowersAsync([on, off, off], cancellationToken).ConfigureAwait(false);
            if (!FirstOffLooksOn(powers) && powers[1] > BeyondNoise * powers[2])
            {
                // A lagging receiver's first reading is from before the trial, and may be of any size.
                powers = (await sounder.PowersAsync([on, on, off, off], cancellationToken).ConfigureAwait(false))[1..];
            }

            if (!FirstOffLooksOn(powers))
            {
                return;
            }
        }

        throw new DeviceException(
            station.Receiver.Name,
            "its readings lag: each is of the pattern before the one now latched.",
            cure: "Check that it measures anew for each request, "
                + "and that the controller's settling time is long enough."
        );
    }

    /// <param name="powers">Under on, off and off.</param>
    private static bool FirstOffLooksOn(double[] powers) =>
        powers[1] > LeastTimesOff * powers[2] && powers[1] > LeastShareOfOn * powers[0];
}
