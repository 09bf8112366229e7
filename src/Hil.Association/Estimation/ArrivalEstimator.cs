using System.Numerics;
using Hil.Association.Patterns;
using Hil.Core.Channels;
using Hil.Core.Input;
using Hil.Core.Randomness;
using Hil.Core.Responses;
using Hil.Core.Surfaces;
using static System.FormattableString;

namespace Hil.Association.Estimation;

/// <summary>Learns the streams' plane waves at one AP from captures under known patterns.</summary>
public static class ArrivalEstimator
{
    /// <summary>
    /// The captures that <see cref="Locate"/> is usually given. From magnitudes alone, take twice as many.
    /// </summary>
    public const int SweepLength = 8;

    /// <summary>A direction and an amplitude are four unknowns, and a search needs some readings to spare.</summary>
    private const int FewestToLocate = 4;
    private const int Searches = 3;
    private const int Refinements = 12;

    /// <summary>
    /// Patterns with a random half of the elements on, so that no two directions answer alike. A longer sweep starts
    /// with the shorter one.
    /// </summary>
    public static IReadOnlyList<Pattern> Sweep(SurfaceResponse response, int count = SweepLength)
    {
        var levels = new ElementLevels(response);
        var random = SeededRandom.Create(0, "direction sweep");
        return
        [
            .. Enumerable
                .Range(0, count)
                .Select(_ => levels.Switched([.. response.Feeder.Select(_ => random.NextDouble() < 0.5)])),
        ];
    }

    /// <summary>
    /// The amplitudes of waves whose directions are known. One capture is enough; more cover each other's nulls.
    /// </summary>
    /// <param name="directions">One for each stream. Their amplitudes are ignored.</param>
    public static ArrivalFit Amplitudes(
        SurfaceResponse response,
        IReadOnlyList<ChannelReading> readings,
        Coherence phase,
        IReadOnlyList<Arrival> directions
    )
    {
        Check(response, readings, 1, directions.Count);
        var fit = new PlaneWaveFit(response, readings, phase);
        fit.FitTo(directions);
        return fit.Result(unknownsPerStream: 0);
    }

    /// <summary>Directions and amplitudes, with no flight plan.</summary>
    public static ArrivalFit Locate(
        SurfaceResponse response,
        IReadOnlyList<ChannelReading> readings,
        Coherence phase,
        CancellationToken cancellationToken = default
    )
    {
        Check(response, readings, FewestToLocate, readings.Count > 0 ? readings[0].Channels.Count : 0);
        var fit = new PlaneWaveFit(response, readings, phase);
        var search = new DirectionSearch(response, fit);

        // Unknown capture phases are learnt from the streams that magnitudes alone place well, and then place the rest.
        for (var round = 0; round < (phase == Coherence.WithinCapture ? Searches : 1); round++)
        {
            fit.FitTo(search.Best(coherent: phase == Coherence.Throughout || round > 0, cancellationToken));
            for (var step = 0; step < Refinements; step++)
            {
                cancellationToken.ThrowIfCancellationRequested();
                fit.FitTo(search.Refined());
            }
        }

        return fit.Result(unknownsPerStream: 2);
    }

    private static void Check(SurfaceResponse response, IReadOnlyList<ChannelReading> readings, int fewest, int streams)
    {
        if (readings.Count < fewest)
        {
            throw new InputException(
                Invariant(
                    $"There are {readings.Count} captures to estimate the arrivals from; at least {fewest} are needed."
                )
            );
        }

        foreach (var (c, reading) in readings.Index())
        {
            if (
                reading.Pattern.Count != response.Surface.ElementCount
                || reading.Channels.Count != streams
                || !reading.Channels.All(Complex.IsFinite)
                || reading.Variance is not (>= 0 and < double.PositiveInfinity)
            )
            {
                throw new InputException(
                    Invariant($"Capture {c} must have {response.Surface.ElementCount} ")
                        + Invariant($"levels, {streams} finite channels and a variance of 0 or more.")
                );
            }
        }
    }
}
