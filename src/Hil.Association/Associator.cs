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
        var effort = new SolverBudget(options, cancellationToken);
        var models = ApModel.Of(hall, effort);
        var scores = ProbeScores.Of(hall, models, options.Probe, effort);
        var serving = ServingSets.Select(hall, scores, options, effort);
        var designer = new DataPatternDesigner(hall, models, options);
        serving = options.Refine switch
        {
            Refinement.Swap => new ServingSetSearch(hall, models, designer, serving, effort).Swap(),
            Refinement.Exhaustive => new ServingSetSearch(hall, models, designer, serving, effort).Exhaustive(),
            _ => serving,
        };
        var served = hall.Served(serving);
        var plan = new CandidateSolution(serving, effort.Map(models.Length, l => designer.Drives(l, served[l])));
        return Conclude(
            hall,
            models,
            scores,
            options.Patterns == PatternMethod.Joint
                ? JointDesign.Improve(hall, models, scores, plan, options, effort)
                : plan
        );
    }

    private static Decision Conclude(HallState hall, ApModel?[] models, double[][] scores, CandidateSolution plan)
    {
        var served = hall.Served(plan.Serving);
        double[][] drives = [.. plan.Drives.Select((ap, l) => served[l].Length > 0 ? ap : new double[ap.Length])];
        return new Decision(
            scores,
            plan.Serving,
            drives,
            [.. drives.Select((ap, l) => Pattern.Quantise(ap, hall.Aps[l].Response.Surface.WireLevels))],
            UplinkRates.Of(
                hall.Streams,
                plan.Serving,
                [.. models.Select((model, l) => served[l].Length > 0 ? model!.Sound(drives[l]) : null)]
            )
        );
    }
}
