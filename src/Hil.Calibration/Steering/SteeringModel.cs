using System.Numerics;
using Hil.Calibration.Measurements;
using Hil.Calibration.Results;
using Hil.Core.LinearAlgebra;
using Hil.Core.Responses;
using Hil.Core.Surfaces;

namespace Hil.Calibration.Steering;

/// <summary>
/// A calibrated model or a nominal surface, in the terms that the searches need. With A the elements' responses, a
/// reading is leakage + g^T A h. Fixed coupling is part of h; loaded coupling makes it g^T (I - A K)^-1 A h.
/// Thread-safe.
/// </summary>
internal sealed class SteeringModel
{
    private const double SolverTolerance = 1e-6;
    private const int MaxSolverSteps = 200;

    private readonly PlaneWaves _waves;
    private readonly double _topLevel;

    /// <param name="fit">Null for a nominal surface.</param>
    public SteeringModel(SurfaceResponse response, FrequencyFit? fit)
    {
        Response = response;
        Fit = fit;
        Feeder = [.. response.Feeder];
        _topLevel = Surface.WireLevels - 1;
        _waves = new PlaneWaves(Surface, response.Coupling?.Kind == CouplingKind.Fixed ? response.Coupling : null);
        Loading = response.Coupling is { Kind: CouplingKind.PatternDependent, IsZero: false }
            ? response.Coupling
            : null;
        HighestLevel = fit?.Summary.HighestLevel ?? (Surface.WireLevels - 1);
        LowestLevel = fit is null ? 0 : LowestMeasured(new LevelCurve(fit.Coefficients.LevelCurve));
        Scan = new SidelobeScan(this);
    }

    public SurfaceResponse Response { get; }

    public FrequencyFit? Fit { get; }

    public Surface Surface => Response.Surface;

    public Complex[] Feeder { get; }

    /// <summary>K, where it depends on the pattern.</summary>
    public MutualCoupling? Loading { get; }

    /// <summary><see cref="Loading"/> as a matrix, row after row.</summary>
    public Complex[] LoadingMatrix =>
        field ??= [
            .. Enumerable
                .Range(0, Feeder.Length * Feeder.Length)
                .Select(i => Loading![i / Feeder.Length, i % Feeder.Length]),
        ];

    /// <summary>Whether each element adds to the reading whatever the others do.</summary>
    public bool IsAdditive => Loading is null && Response.SupplyFactor is null;

    public int LowestLevel { get; }

    public int HighestLevel { get; }

    public SidelobeScan Scan { get; }

    public LevelRange LevelsFor(BeamRequest request) =>
        new(LowestLevel, Math.Min(HighestLevel, request.HighestLevel ?? HighestLevel));

    /// <summary>The level that the whole model predicts.</summary>
    public double LevelDb(Pattern pattern, Direction direction) =>
        Decibels.OfAmplitude(Fit?.Predict(pattern, direction) ?? Response.Predict(pattern, direction));

    /// <summary>A direction's gain and leakage, with the element pattern.</summary>
    public DirectionTerms TermsToward(Direction direction)
    {
        var terms = Fit?.TermsToward(direction) ?? new DirectionTerms(1, 0);
        var elementPattern = Math.Pow(Math.Abs(Math.Cos(direction.Theta.Radians)), Response.CosineExponent);
        return terms with { Gain = terms.Gain * elementPattern };
    }

    public SteeringTarget TargetAt(Direction direction)
    {
        var terms = TermsToward(direction);
        return new SteeringTarget(_waves.From(direction, terms.Gain), terms.Leakage);
    }

    public Complex ResponseOf(int element, int level) => Response.Curves[element].At(level / _topLevel);

    /// <summary>The factor on every response when the levels add up to this.</summary>
    public Complex Supply(long levelSum) => Response.SupplyFactor?.Invoke(levelSum / (_topLevel * Feeder.Length)) ?? 1;

    /// <summary>The diagonal of A, with the supply's factor.</summary>
    public Complex[] Responses(ReadOnlySpan<ushort> levels, out Complex supply)
    {
        var responses = new Complex[levels.Length];
        var levelSum = 0L;
        for (var n = 0; n < responses.Length; n++)
        {
            responses[n] = ResponseOf(n, levels[n]);
            levelSum += levels[n];
        }

        supply = Supply(levelSum);
        ComplexSpans.Scale(responses, supply);
        return responses;
    }

    /// <summary>
    /// The gain from each element's output to the port: w = g + K^T A w. The reading is leakage + w^T A h.
    /// </summary>
    public Complex[] PortGains(Complex[] responses) =>
        Loading is null ? Feeder : Solve(w => Loading.MultiplyTransposed(ComplexSpans.Multiply(responses, w)), Feeder);

    /// <summary>
    /// The wave that reaches each element: e = h + K A e. The reading's slope in a response is w_n e_n.
    /// </summary>
    public Complex[] Excitation(Complex[] responses, Complex[] incident) =>
        Loading is null ? incident : Solve(e => Loading.Multiply(ComplexSpans.Multiply(responses, e)), incident);

    // A solve that stops short only misguides a search, whose result is judged on the whole model.
    private static Complex[] Solve(Func<Complex[], Complex[]> echo, Complex[] source)
    {
        _ = Gmres.TrySolve(echo, source, SolverTolerance, MaxSolverSteps, out var solution);
        return solution;
    }

    // A fit gives the levels below those that it measured exactly the response of the lowest that it did.
    private int LowestMeasured(LevelCurve curve)
    {
        var knotsHeld = curve.Knots.TakeWhile(knot => knot == curve.Knots[0]).Count();
        var level = (int)Math.Ceiling((knotsHeld - 1) * _topLevel / (curve.Knots.Count - 1));
        return level < HighestLevel ? level : 0;
    }
}
