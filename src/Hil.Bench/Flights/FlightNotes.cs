using System.Numerics;
using Hil.Association.Learning;
using Hil.Bench.Running;
using Hil.Bench.Store;
using static System.FormattableString;

namespace Hil.Bench.Flights;

/// <summary>Adds notes and warnings to a run about what the association loop found and did.</summary>
internal sealed class FlightNotes(RunContext context)
{
    private const string PilotAdvice =
        "Check that the transmitters loop the files of hil pilots, at this carrier and sample rate.";

    /// <summary>
    /// Patterns that are designed on the flight plan draw a warning if it leaves more than this share of the power
    /// unexplained. All three shares were chosen by judgement.
    /// </summary>
    private const double MostUnexplained = 0.05;

    /// <summary>The nominal model has errors of its own, so it takes more to blame the directions.</summary>
    private const double MostUnexplainedUncalibrated = 0.15;

    /// <summary>Joint design relies on nulls, which a far smaller error fills in.</summary>
    private const double MostUnexplainedForJoint = 0.01;

    private bool _hasWarnedOfMisfit;

    /// <exception cref="ProcedureException">No AP hears the pilots.</exception>
    public void RequirePilots(IReadOnlyList<List<Chunk>?> probes)
    {
        int[] withoutPilots =
        [
            .. Enumerable.Range(0, probes.Count).Where(ap => probes[ap]?.TrueForAll(IsSilent) == true),
        ];
        if (withoutPilots.Length == probes.Count(chunks => chunks is not null))
        {
            throw new ProcedureException($"No AP finds the pilots above its noise. {PilotAdvice}");
        }

        foreach (var ap in withoutPilots)
        {
            context.Note(
                $"{NameOf(ap)} finds no pilots above its noise, so its channels count as zero. {PilotAdvice}",
                warning: true
            );
        }
    }

    /// <param name="data">By AP.</param>
    public void WarnOfMissingPilots(IReadOnlyList<Chunk?> data)
    {
        foreach (var chunk in data.OfType<Chunk>().Where(IsSilent))
        {
            context.Note(
                $"{NameOf(chunk.Key.Ap)} found no pilots under a data pattern, so it added nothing to those rates.",
                warning: true
            );
        }
    }

    public void Explain(IntervalResult result, IntervalPlan plan, IntervalPlanner planner)
    {
        foreach (var finding in result.Findings)
        {
            if (plan.PaperDecision is not null)
            {
                context.Note($"Joint design works on {DesignBasisText.Of(finding.Basis)}: {finding.Reason}.");
            }

            WarnOfMisfit(finding, planner, isJoint: plan.PaperDecision is not null);
        }

        if (result.FellBack)
        {
            context.Note(
                "Algorithm 1's patterns measured better than joint design's in at least one interval, "
                    + "and were used there.",
                warning: true
            );
        }

        var intervalSeconds = planner.FlightPlan.StartOf(1).TotalSeconds;
        var uavsMove = plan.Aps.Index().Any(ap => ap.Item is not null && planner.CheckOf(ap.Index).Moves);
        if (uavsMove && planner.FlightPlan.Intervals > 1 && result.AirTime > intervalSeconds)
        {
            context.Note(
                Invariant($"The captures of an interval take longer than its {intervalSeconds:G3} s, ")
                    + "so a real flight would outrun the loop. "
                    + "Use fewer intervals, or a higher sample rate.",
                warning: true
            );
        }
    }

    private static bool IsSilent(Chunk chunk) => chunk.Readings.All(reading => reading == Complex.Zero);

    private string NameOf(int ap) => context.Bench.StationOf(ap).NameOf(ap);

    private void WarnOfMisfit(ApFinding finding, IntervalPlanner planner, bool isJoint)
    {
        var isCalibrated = planner.Aps[finding.Ap].Surface.IsCalibrated;
        var unexplained = 1 - finding.Explained ?? 0;
        var misfit = $"{NameOf(finding.Ap)}: the probes do not fit the stated directions";
        var isNoticeable = unexplained > MostUnexplainedForJoint;
        if (isNoticeable && planner.CheckOf(finding.Ap).ExchangedStreams() is var (first, second))
        {
            context.Note(
                Invariant($"{misfit}, and would if streams {first} and {second} were exchanged. ")
                    + "Check their switch ports or waveforms, and their positions.",
                warning: true
            );
            return;
        }

        var allowed = isCalibrated ? MostUnexplained : MostUnexplainedUncalibrated;
        var isTooMuch = unexplained > (isJoint ? MostUnexplainedForJoint : allowed);
        if (isTooMuch && finding.Basis == DesignBasis.Plan && !_hasWarnedOfMisfit)
        {
            _hasWarnedOfMisfit = true;
            var otherCause = isCalibrated ? "" : ", or the lack of a calibration";
            context.Note(
                Invariant($"{misfit}, which leave {100 * unexplained:0}% of the power unexplained, ")
                    + "so predicted rates will miss. "
                    + $"The cause may be echoes, wrong positions or switch ports{otherCause}. "
                    + "With --patterns joint and no --design-on, the loop learns the channel instead.",
                warning: true
            );
        }
    }
}
