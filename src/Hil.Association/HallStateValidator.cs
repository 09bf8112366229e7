using System.Numerics;
using Hil.Core.Channels;
using Hil.Core.Input;
using static System.FormattableString;

namespace Hil.Association;

/// <summary>Checks that a <see cref="HallState"/> is complete, finite and consistent with its scenario.</summary>
internal static class HallStateValidator
{
    /// <summary>Throws an <see cref="InputException"/> that names the first problem.</summary>
    public static void Validate(HallState hall)
    {
        var available = hall.AvailableAps;
        var expectedCount = hall.Scenario.AccessPoints.Count;
        if (hall.Aps.Count != expectedCount || available.Length == 0)
        {
            throw new InputException(
                Invariant($"{hall.Aps.Count} APs are described and {available.Length} available; ")
                    + Invariant($"the scenario's {expectedCount} must be described and at least one available.")
            );
        }

        if (hall.Previous is { } previous && !IsForHall(previous, hall))
        {
            throw new InputException(
                "The previous decision is for other UAVs or other surfaces; it must be for the same hall."
            );
        }

        var momentCount = hall.Aps[available[0]].MomentCount;
        foreach (var l in available)
        {
            var problem = ChannelProblem(hall.Aps[l], hall.Streams.StreamCount, momentCount)
                ?? HardwareProblem(hall.Aps[l]);
            if (problem is not null)
            {
                throw new InputException(Invariant($"ap[{l}] {problem}."));
            }
        }
    }

    private static bool IsForHall(Decision decision, HallState hall)
    {
        var driveCounts = decision.Drives.Select(drives => drives.Count);
        var elementCounts = hall.Aps.Select(ap => ap.Response.Surface.ElementCount);
        return decision.Serving.Count == hall.Streams.UavCount && driveCounts.SequenceEqual(elementCounts);
    }

    private static string? ChannelProblem(ApState ap, int streamCount, int momentCount)
    {
        if (ap.MomentCount != momentCount)
        {
            return Invariant(
                $"has arrivals for {ap.MomentCount - 1} later moments; every AP must have {momentCount - 1}"
            );
        }

        var elementCount = ap.Response.Surface.ElementCount;
        if (!ap.Fields.All(field => IsValid(field, streamCount, elementCount)))
        {
            return Invariant($"must have finite fields of {streamCount} streams and {elementCount} elements");
        }

        var moments = ap.LaterArrivals.Append(ap.Arrivals);
        if (!moments.All(arrivals => arrivals.Count == streamCount && arrivals.All(IsValid)))
        {
            return Invariant($"must have a finite arrival for each of the {streamCount} streams");
        }

        if (!ap.Probes.All(probe => IsValid(probe, streamCount)))
        {
            return Invariant($"must have, in every probe, a finite channel for each of the {streamCount} streams ")
                + "and a noise power of 0 or more";
        }

        return null;
    }

    private static string? HardwareProblem(ApState ap)
    {
        if (ap.Quality is not (> 0 and <= 1))
        {
            return Invariant($"has a quality factor of {ap.Quality}; it must be above 0 and at most 1");
        }

        if (ap.Uncertainty is not (>= 0 and < double.PositiveInfinity))
        {
            return Invariant($"has an uncertainty of {ap.Uncertainty}; it must be 0 or more");
        }

        var hasNegativeNoise = ap.ElementNoise.Watts < 0 || ap.ReceiverNoise.Watts < 0;
        return hasNegativeNoise ? "has a negative noise power" : null;
    }

    private static bool IsValid(IncidentField? field, int streamCount, int elementCount) =>
        field?.StreamCount == streamCount
        && field.ElementCount == elementCount
        && Enumerable.Range(0, streamCount).All(s => double.IsFinite(field.MeanPower(s)));

    private static bool IsValid(Sounding probe, int streamCount) =>
        probe.Channels.Count == streamCount && probe.Channels.All(Complex.IsFinite) && probe.NoiseWatts >= 0;

    private static bool IsValid(Arrival arrival)
    {
        // The sum is finite only if every term is.
        var sum = arrival.Amplitude.Real + arrival.Amplitude.Imaginary + arrival.U + arrival.V + arrival.Cosine;
        return arrival.Cosine >= 0 && double.IsFinite(sum);
    }
}
