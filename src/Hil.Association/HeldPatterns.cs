using Hil.Core.Scenarios;

namespace Hil.Association;

/// <summary>Patterns that must last for a stretch of the flight, on a scenario's own channel.</summary>
internal static class HeldPatterns
{
    /// <summary>One ray changes smoothly. Echoes fade, and each moment is another sample of that.</summary>
    public const int DirectMoments = 5;
    private const int FadingMoments = 8;

    /// <summary>The moments at which rates are judged lie between those that are designed for.</summary>
    private const int JudgedMoments = 16;

    /// <summary>Evenly spaced, from the start to the end of the hold; the start alone without a hold.</summary>
    public static TimeSpan[] DesignTimes(TimeSpan start, TimeSpan hold, int count = DirectMoments) =>
        hold > TimeSpan.Zero ? [.. Enumerable.Range(0, count).Select(i => start + (hold * i / (count - 1)))] : [start];

    /// <summary>The middles of equal parts of the hold; the start alone without a hold.</summary>
    public static TimeSpan[] SampleTimes(TimeSpan start, TimeSpan hold, int count) =>
        hold > TimeSpan.Zero
            ? [.. Enumerable.Range(0, count).Select(i => start + (hold * (i + 0.5) / count))]
            : [start];

    /// <summary>What joint design needs to know for patterns that last from the start of the flight.</summary>
    public static HallState State(Scenario scenario, TimeSpan hold, int threads)
    {
        var times = DesignTimes(TimeSpan.Zero, hold, scenario.Channel is null ? DirectMoments : FadingMoments);
        return HallState.FromChannel(scenario, times, (channel, seconds) => channel.Forecast(seconds), threads);
    }

    /// <summary>Each UAV's mean rate over the hold, with fresh combiners at every moment.</summary>
    public static double[] MeanRates(Scenario scenario, Decision decision, TimeSpan hold)
    {
        var truth = new GroundTruthHall(scenario, new SurveyErrors());
        return truth.MeanRates(decision, SampleTimes(TimeSpan.Zero, hold, JudgedMoments));
    }
}
