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
    private const int MinCapturesToLocate = 4;

    /// <summary>
    /// The grid searches when each capture has an unknown phase. Chosen by judgement, as is the next.
    /// </summary>
    private const int SearchRounds = 3;
    private const int GaussNewtonSteps = 12;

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
        Validate(response, readings, 1, directions.Count);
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
        Validate(response, readings, MinCapturesToLocate, readings.Count > 0 ? readings[0].Channels.Count : 0);
        var fit = new PlaneWaveFit(response, readings, phase);
        var search = new DirectionSearch(response, fit);

        // Unknown capture phases are learnt from the streams that magnitudes alone place well, and then place the rest.
        var rounds = phase == Coherence.WithinCapture ? SearchRounds : 1;
        for (var round = 0; round < rounds; round++)
        {
            var phasesAreKnown = phase == Coherence.Throughout || round > 0;
            fit.FitTo(search.BestOnGrid(phasesAreKnown, cancellationToken));
            for (var step = 0; step < GaussNewtonSteps; step++)
            {
                cancellationToken.ThrowIfCancellationRequested();
                fit.FitTo(search.Refined());
            }
        }

        return fit.Result(unknownsPerStream: 2);
    }

    private static void Validate(
        SurfaceResponse response,
        IReadOnlyList<ChannelReading> readings,
        int minCaptures,
        int streamCount
    )
    {
        if (readings.Count < minCaptures)
        {
            throw new InputException(
                Invariant($"There are {readings.Count} captures to estimate ")
                    + Invariant($"the arrivals from; at least {minCaptures} are needed.")
            );
        }

        foreach (var (c, reading) in readings.Index())
        {
            var hasRightSize =
                reading.Pattern.Count == response.Surface.ElementCount && reading.Channels.Count == streamCount;
            var isFinite =
                reading.Channels.All(Complex.IsFinite) && reading.Variance is >= 0 and < double.PositiveInfinity;
            if (!hasRightSize || !isFinite)
            {
                throw new InputException(
                    Invariant($"Capture {c} must have {response.Surface.ElementCount} levels, ")
                        + Invariant($"{streamCount} finite channels and a variance of 0 or more.")
                );
            }
        }
    }
}
