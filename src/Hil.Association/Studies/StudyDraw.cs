using Hil.Association.Patterns;
using Hil.Association.Probing;
using Hil.Association.Rates;
using Hil.Association.Rules;
using Hil.Core.Input;
using Hil.Core.Randomness;
using Hil.Core.Scenarios;

namespace Hil.Association.Studies;

/// <summary>
/// One draw of the hall, shared by every method and every study. It remembers what several studies need. Not
/// thread-safe.
/// </summary>
internal sealed class StudyDraw(ScenarioFile file, int index, CancellationToken cancellationToken)
{
    public const string JointSeries = "joint";
    public const string PaperSeries = "Algorithm 1";

    private static readonly AssociationRule[] PaperRules =
    [
        AssociationRule.Score,
        AssociationRule.Lsf,
        AssociationRule.Nearest,
        AssociationRule.Projection,
        AssociationRule.Capa,
        AssociationRule.Clsf,
    ];

    private readonly Dictionary<int, HallState> _halls = [];
    private readonly Dictionary<(HallState, AssociationOptions), Decision> _decisions = [];

    /// <summary>Runs under different seeds share no draw.</summary>
    public Scenario Scenario { get; } =
        file.Scenario.Redraw(SeededRandom.Create(file.Scenario.Seed, "draw", index).Next());

    /// <summary>Threads go to whole draws, and a deadline would make results depend on the machine's load.</summary>
    public AssociationOptions Options { get; } = file.Options with { Threads = 1, Deadline = null };

    public AssociationOptions JointOptions => Options with { Patterns = PatternMethod.Joint, Refine = Refinement.None };

    public AssociationOptions PaperOptions =>
        Options.Patterns == PatternMethod.Joint ? Options with { Patterns = PatternMethod.Paper } : Options;

    /// <summary>The paper's six, and the scenario's own if that is another.</summary>
    public IEnumerable<(string Name, AssociationOptions Options)> Rules =>
        PaperRules.Union([Options.Rule]).Select(rule => (EnumWords.Of(rule), PaperOptions with { Rule = rule }));

    public IEnumerable<(string Name, AssociationOptions Options)> RulesAndJoint => Rules.Append((JointSeries, JointOptions));

    public HallState Hall => WithUavs(Scenario.Uavs.Count);

    public CancellationToken CancellationToken => cancellationToken;

    public Random Random(string purpose, int stream = 0) => SeededRandom.Create(Scenario.Seed, purpose, stream);

    public HallState WithUavs(int count) =>
        _halls.TryGetValue(count, out var hall)
            ? hall
            : _halls[count] = Probed(HallState.FromModel(Scenario.WithUavs(count)));

    /// <summary>The hall with its probing done, once for all the rules.</summary>
    public HallState Probed(HallState hall)
    {
        var effort = NewEffort();
        var probes = ProbeScores.Soundings(hall, ApModel.Of(hall, effort), Options.Probe, effort);
        return hall with { Aps = [.. hall.Aps.Select((ap, l) => ap with { Probes = probes[l] })] };
    }

    /// <summary>The scores of a hall that has been probed.</summary>
    public static double[][] Scores(HallState hall) =>
        [.. hall.Aps.Select(ap => ProbeScores.Mean(hall.Streams, ap.Probes))];

    /// <summary>A rule's serving sets alone, in a hall that has been probed.</summary>
    public int[][] Serving(HallState hall, AssociationOptions options) =>
        ServingSets.Select(hall, Scores(hall), options, NewEffort());

    public Decision Decide(HallState hall, AssociationOptions options) =>
        _decisions.TryGetValue((hall, options), out var decision)
            ? decision
            : _decisions[(hall, options)] = Associator.Decide(hall, options, cancellationToken);

    public RateMetrics Metrics(HallState hall, AssociationOptions options)
    {
        var decision = Decide(hall, options);
        return RateMetrics.Of(decision.Rates, hall.Streams, file.Consumption.Of(decision));
    }

    private SolverBudget NewEffort() => new(Options, cancellationToken);
}
