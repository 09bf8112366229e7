using Hil.Core.Scenarios;

namespace Hil.Association;

/// <summary>
/// Chooses the moments at which patterns that are held during a flight are designed and evaluated. The numbers of
/// moments were chosen by judgement.
/// </summary>
internal static class HeldPatterns
{
    /// <summary>The design moments for a channel of direct rays, which changes smoothly.</summary>
    public const int DirectMoments = 5;

    /// <summary>The design moments for a channel with echoes, where each is another sample of the fading.</summary>
    private const int FadingMoments = 8;

    /// <summary>The moments at which rates are evaluated. They lie between the design moments.</summary>
    private const int EvaluationMoments = 16;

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
        return truth.MeanRates(decision, SampleTimes(TimeSpan.Zero, hold, EvaluationMoments));
    }
}
