using Hil.Calibration.Results;
using Hil.Core.Input;
using Hil.Core.Responses;
using Hil.Core.Surfaces;

namespace Hil.Calibration.Steering;

/// <summary>
/// Finds the best pattern for beams, nulls and a sidelobe ceiling. The same request always gives the same pattern.
/// Thread-safe.
/// </summary>
public sealed class BeamDesigner
{
    /// <summary>The most directions in a codebook.</summary>
    public const int MaxCodebook = 20_000;

    // The phases tried for a single design. They lose at most a factor of cos(pi / 128), or 0.003 dB.
    private const int DesignPhases = 4 * BeamPhaseSearch.FewestPhases;

    private readonly SteeringModel _model;
    private ResponseHulls? _hulls;

    /// <summary>
    /// Designs on the whole calibrated model, that of <see cref="FrequencyFit.Predict(Pattern, Direction)"/>.
    /// </summary>
    public BeamDesigner(FrequencyFit fit) => _model = new SteeringModel(fit.Response, fit);

    /// <summary>Designs on the nominal surface: an ideal surface, which no real one matches.</summary>
    public BeamDesigner(Surface surface) => _model = new SteeringModel(SurfaceResponse.Nominal(surface), null);

    /// <summary>The best pattern that was found. What it does not meet is among its warnings.</summary>
    /// <exception cref="InputException">A value of the request is out of range.</exception>
    public SteeredPattern Design(BeamRequest request, CancellationToken cancellationToken = default)
    {
        RequestLimits.Check(request, _model);
        var starts = new StartingPatterns(_model, HullsFor(request), DesignPhases);

        // The result keeps the request, so it gets lists of its own.
        var copy = request with { Beams = [.. request.Beams], Nulls = [.. request.Nulls] };
        return Search(copy, starts, SearchBudget.WorkForDesign, cancellationToken);
    }

    /// <summary>
    /// A pattern for each direction, in order. They share a budget, so a large codebook searches less
    /// for each than <see cref="Design"/> does.
    /// </summary>
    /// <param name="shared">
    /// What every pattern should do besides: its nulls, ceiling, highest level and further beams.
    /// </param>
    /// <exception cref="InputException">There are no directions or too many, or a value is out of range.</exception>
    public IReadOnlyList<SteeredPattern> Codebook(
        IReadOnlyList<Direction> directions,
        BeamRequest? shared = null,
        CancellationToken cancellationToken = default
    )
    {
        var common = shared is null ? new BeamRequest() : shared with { Nulls = [.. shared.Nulls] };
        RequestLimits.CheckCodebook(directions, common, _model);
        var hulls = HullsFor(common);
        var work = SearchBudget.WorkForRow(directions.Count);
        var rows = new SteeredPattern[directions.Count];
        StartingPatterns DesignRow(int row, ParallelLoopState loop, StartingPatterns starts)
        {
            Direction[] beams = [directions[row], .. common.Beams];
            rows[row] = Search(common with { Beams = beams }, starts, work, cancellationToken);
            return starts;
        }

        var options = new ParallelOptions
        {
            CancellationToken = cancellationToken,
            MaxDegreeOfParallelism = Environment.ProcessorCount,
        };
        Parallel.For(
            0,
            rows.Length,
            options,
            () => new StartingPatterns(_model, hulls, BeamPhaseSearch.FewestPhases),
            DesignRow,
            _ => { }
        );
        return rows;
    }

    private SteeredPattern Search(
        BeamRequest request,
        StartingPatterns starts,
        double work,
        CancellationToken cancellationToken
    )
    {
        cancellationToken.ThrowIfCancellationRequested();
        var pattern =
            request.IsOneBeam && _model.IsAdditive
                ? starts.Strongest(_model.TargetAt(request.Beams[0]))
                : new PatternSearch(_model, request, starts).Run(work, cancellationToken);
        return new SteeredPattern(_model, request, pattern);
    }

    // The last ones are kept, since the highest level seldom changes.
    private ResponseHulls HullsFor(BeamRequest request)
    {
        var range = _model.LevelsFor(request);
        var hulls = _hulls;
        if (hulls?.Range != range)
        {
            hulls = new ResponseHulls(_model, range);
            _hulls = hulls;
        }

        return hulls;
    }
}
