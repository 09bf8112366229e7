using Hil.Association.Patterns;
using Hil.Association.Probing;
using Hil.Association.Rates;
using Hil.Association.Rules;
using Hil.Core.Input;
using Hil.Core.Randomness;
using Hil.Core.Scenarios;

namespace Hil.Association.Studies;

/// <summary>
/// One Monte Carlo draw of the hall, shared by every method and every study. It caches the halls and decisions that
/// several studies need. Not thread-safe.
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

    /// <summary>
    /// The scenario with this draw's positions and shadowing. Runs under different seeds share no draw.
    /// </summary>
    public Scenario Scenario { get; } =
        file.Scenario.Redraw(SeededRandom.Create(file.Scenario.Seed, "draw", index).Next());

    /// <summary>
    /// The file's options, on one thread and without a deadline. Threads go to whole draws, and a deadline would make
    /// results depend on the machine's load.
    /// </summary>
    public AssociationOptions Options { get; } = file.Options with { Threads = 1, Deadline = null };

    public AssociationOptions JointOptions => Options with { Patterns = PatternMethod.Joint, Refine = Refinement.None };

    public AssociationOptions PaperOptions =>
        Options.Patterns == PatternMethod.Joint ? Options with { Patterns = PatternMethod.Paper } : Options;

    /// <summary>The paper's six, and the scenario's own if that is another.</summary>
    public IEnumerable<(string Name, AssociationOptions Options)> Rules =>
        PaperRules.Union([Options.Rule]).Select(rule => (EnumWords.Of(rule), PaperOptions with { Rule = rule }));

    public IEnumerable<(string Name, AssociationOptions Options)> RulesAndJoint =>
        Rules.Append((JointSeries, JointOptions));

    public HallState Hall => WithUavs(Scenario.Uavs.Count);

    public CancellationToken CancellationToken => cancellationToken;

    public Random Random(string purpose, int stream = 0) => SeededRandom.Create(Scenario.Seed, purpose, stream);

    /// <summary>The probed hall with this many UAVs.</summary>
    public HallState WithUavs(int count)
    {
        if (!_halls.TryGetValue(count, out var hall))
        {
            hall = Probed(HallState.FromModel(Scenario.WithUavs(count)));
            _halls[count] = hall;
        }

        return hall;
    }

    /// <summary>The hall with its probing done, once for all the rules.</summary>
    public HallState Probed(HallState hall)
    {
        var budget = NewBudget();
        var probes = ProbeScores.Soundings(hall, ApModel.Of(hall, budget), Options.Probe, budget);
        return hall with { Aps = [.. hall.Aps.Select((ap, l) => ap with { Probes = probes[l] })] };
    }

    /// <summary>The scores of a hall that has been probed.</summary>
    public static double[][] Scores(HallState hall) =>
        [.. hall.Aps.Select(ap => ProbeScores.Mean(hall.Streams, ap.Probes))];

    /// <summary>A rule's serving sets alone, in a hall that has been probed.</summary>
    public int[][] Serving(HallState hall, AssociationOptions options) =>
        ServingSets.Select(hall, Scores(hall), options, NewBudget());

    public Decision Decide(HallState hall, AssociationOptions options)
    {
        if (!_decisions.TryGetValue((hall, options), out var decision))
        {
            decision = Associator.Decide(hall, options, cancellationToken);
            _decisions[(hall, options)] = decision;
        }

        return decision;
    }

    public RateMetrics Metrics(HallState hall, AssociationOptions options)
    {
        var decision = Decide(hall, options);
        return RateMetrics.Of(decision.Rates, hall.Streams, file.Consumption.Of(decision));
    }

    private SolverBudget NewBudget() => new(Options, cancellationToken);
}
