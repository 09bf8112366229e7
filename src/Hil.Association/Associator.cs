using Hil.Association.Joint;
using Hil.Association.Patterns;
using Hil.Association.Probing;
using Hil.Association.Rates;
using Hil.Association.Rules;
using Hil.Core.Input;
using Hil.Core.Surfaces;

namespace Hil.Association;

/// <summary>Decides one interval: scores, serving sets, patterns and the rates to expect.</summary>
public static class Associator
{
    /// <summary>
    /// Runs the paper's Algorithm 1, with the rule, the refinement and the pattern design that the options choose.
    /// </summary>
    /// <exception cref="InputException">
    /// The state or an option cannot be used, or an exhaustive search would be too large.
    /// </exception>
    public static Decision Decide(
        HallState hall,
        AssociationOptions? options = null,
        CancellationToken cancellationToken = default
    )
    {
        options ??= new AssociationOptions();
        options.Validate();
        hall.Validate();
        var budget = new SolverBudget(options, cancellationToken);
        var models = ApModel.Of(hall, budget);
        var scores = ProbeScores.Of(hall, models, options.Probe, budget);
        var serving = ServingSets.Select(hall, scores, options, budget);
        var designer = new DataPatternDesigner(hall, models, options);
        serving = options.Refine switch
        {
            Refinement.Swap => new ServingSetSearch(hall, models, designer, serving, budget).Swap(),
            Refinement.Exhaustive => new ServingSetSearch(hall, models, designer, serving, budget).Exhaustive(),
            _ => serving,
        };
        var served = hall.Served(serving);
        var solution = new CandidateSolution(serving, budget.Map(models.Length, l => designer.Drives(l, served[l])));
        if (options.Patterns == PatternMethod.Joint)
        {
            solution = JointDesign.Improve(hall, models, scores, solution, options, budget);
        }

        return ToDecision(hall, models, scores, solution);
    }

    /// <summary>Switches idle APs off, turns drives into level numbers, and predicts the rates.</summary>
    private static Decision ToDecision(HallState hall, ApModel?[] models, double[][] scores, CandidateSolution solution)
    {
        var isIdle = Array.ConvertAll(hall.Served(solution.Serving), uavs => uavs.Length == 0);
        double[][] drives = [.. solution.Drives.Select((ap, l) => isIdle[l] ? new double[ap.Length] : ap)];
        var patterns = drives.Select((ap, l) => Pattern.Quantise(ap, hall.Aps[l].Response.Surface.WireLevels));
        var soundings = models.Select((model, l) => isIdle[l] ? null : model!.Sound(drives[l]));
        var rates = UplinkRates.Of(hall.Streams, solution.Serving, [.. soundings]);
        return new Decision(scores, solution.Serving, drives, [.. patterns], rates);
    }
}
