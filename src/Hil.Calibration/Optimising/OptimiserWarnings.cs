using System.Numerics;
using Hil.Calibration.Diagnosis;
using Hil.Calibration.Measurements;
using Hil.Core.Kernels;
using MathNet.Numerics;
using static System.FormattableString;

namespace Hil.Calibration.Optimising;

/// <summary>Says when a search's result is not to be trusted.</summary>
internal static class OptimiserWarnings
{
    // The chance that noise alone passes for a dependence on the pattern.
    private const double Significance = 0.01;

    // A level within 6 dB of the noise is mostly noise.
    private const double NoiseMargin = 4;

    // A confirmation contradicts the search when port 0 falls this short of it, and by more than the noise explains.
    private const double ShortfallDb = 1;
    private const double ShortfallDeviations = 3;

    // Twice the loss that the search aims to stay within.
    private const double LargeLossDb = 1;

    // Each element has one complex unknown, and magnitudes give a model about as well when there are three for each.
    private const int PowerReadingsPerElement = 3;

    public static IEnumerable<string> For(OptimiserSettings settings, ReadingLog log, SearchOutcome outcome)
    {
        var confirmed = outcome.Confirmed;
        var expected = outcome.Expected;
        var unresponsive = Enumerable.Range(0, settings.Ports).Where(port => !DependsOnPattern(log, port)).ToArray();
        if (unresponsive.Length > 0)
        {
            yield return $"The readings at {NumberLists.Numbered("port", unresponsive)} change no more with the "
                + "pattern than they do between repeats, so the pattern found may mean nothing. "
                + "Check that the source is on and that the controller drives the surface, or lower the noise.";
            yield break;
        }

        var needed = (settings.ElementCount * (settings.HasPhase ? 1 : PowerReadingsPerElement)) + 1;
        if (log.Count < needed)
        {
            yield return Invariant($"{log.Count} readings are too few to learn {settings.ElementCount} elements, ")
                + Invariant($"which takes more than {needed}; a better pattern probably exists.");
        }
        else if (settings.Goal == OptimiserGoal.Raise && outcome.LikelyLossDb > LargeLossDb)
        {
            yield return Invariant($"The noise leaves room for a pattern about {outcome.LikelyLossDb:0} dB stronger. ")
                + "Allow more readings, raise the source's power or average for longer.";
        }

        if (settings.Goal == OptimiserGoal.Contrast && confirmed[0] < outcome.Typical[0])
        {
            yield return "The contrast leaves port 0 weaker than a random pattern does. "
                + "The surface can hardly tell it from another port; "
                + "check whether their antennas are in nearly the same direction.";
        }

        for (var port = 0; port < settings.Ports; port++)
        {
            if (confirmed[port] < NoiseMargin * log.NoisePower(port))
            {
                var isWanted = port == 0 && settings.Goal != OptimiserGoal.Null;
                var meaning = isWanted ? "its level is largely noise" : "the null may be deeper than it reads";
                var floorDb = Decibels.OfPower(log.NoisePower(port));
                yield return Invariant($"The result at port {port} is at the noise floor of {floorDb:0.0} dB, ")
                    + $"so {meaning}. Raise the source's power or average for longer.";
            }
        }

        var shortfallDb = Decibels.OfPower(expected[0]) - Decibels.OfPower(confirmed[0]);
        var isBeyondNoise =
            Math.Sqrt(expected[0]) - Math.Sqrt(confirmed[0]) > ShortfallDeviations * Math.Sqrt(log.NoisePower(0) / 2);
        if (settings.Goal == OptimiserGoal.Raise && shortfallDb > ShortfallDb && isBeyondNoise)
        {
            yield return Invariant(
                $"Fresh readings of the pattern are {shortfallDb:0.0} dB below what the search had seen. "
            ) + "The bench may have drifted, or something moved, or the surface needs longer to settle.";
        }
    }

    // The F-test of a one-way analysis of variance: between patterns against within them.
    private static bool DependsOnPattern(ReadingLog log, int port)
    {
        var entries = log.Entries;

        // The mean is taken about the first pattern's, so that identical readings leave exactly no variance.
        var first = entries[0].Means[port];
        var offsetSum = entries.Aggregate(Complex.Zero, (sum, entry) =>
            sum + (entry.Count * (entry.Means[port] - first))
        );
        var mean = first + (offsetSum / log.Count);
        var between = entries.Sum(entry => entry.Count * (entry.Means[port] - mean).Power());
        var within = entries.Sum(entry => entry.Scatter[port]);
        if (between == 0)
        {
            return false;
        }

        var pValue = SpecialFunctions.BetaRegularized(
            log.Components * log.Repeats / 2.0,
            log.Components * (entries.Count - 1) / 2.0,
            within / (within + between)
        );
        return pValue < Significance;
    }
}
