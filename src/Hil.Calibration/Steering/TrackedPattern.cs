using System.Numerics;
using System.Runtime.CompilerServices;
using Hil.Core.LinearAlgebra;
using Hil.Core.Surfaces;

namespace Hil.Calibration.Steering;

/// <summary>
/// A pattern and its readings at some targets, kept up to date as one element after another changes. Under loaded
/// coupling a change d of response n adds d w_n e_n / (1 - d G_nn) to a reading. Here w is the gain to the port, e the
/// excitation and G = K (I - A K)^-1, and all three follow by the Sherman-Morrison formula. On a larger surface G is
/// left out, and the readings hold to first order.
/// </summary>
internal sealed class TrackedPattern
{
    /// <summary>Setting G up takes N^3 steps, which is about 0.1 s for 24 x 24 elements.</summary>
    public const int MostExactElements = 576;

    private readonly SteeringModel _model;
    private readonly ushort[] _levels;
    private readonly Complex[] _responses;
    private readonly Complex[] _portGains;
    private readonly Complex[] _excitations;

    // G, row after row. Null where it is left out.
    private readonly Complex[]? _echoes;

    // The network is solved for the supply at the start. Later changes of the supply scale the elements' sum.
    private readonly Complex _firstSupply;
    private Complex _supply;
    private long _levelSum;

    public TrackedPattern(SteeringModel model, Pattern start, SteeringTarget[] targets)
    {
        _model = model;
        _levels = start.Levels.ToArray();
        _levelSum = _levels.Sum(level => (long)level);
        _responses = model.Responses(_levels, out _firstSupply);
        _supply = _firstSupply;
        _excitations = new Complex[_levels.Length * targets.Length];
        Leakages = Array.ConvertAll(targets, target => target.Leakage);
        _echoes = IsExactUnderLoading(model) ? [.. model.LoadingMatrix] : null;
        _portGains = _echoes is null ? model.PortGains(_responses) : [.. model.Feeder];
        Readings = [.. Leakages];
        var weights = ComplexSpans.Multiply(_portGains, _responses);
        foreach (var (index, target) in targets.Index())
        {
            // A solve for each of thousands of sidelobes would take too long, so their slopes leave the loading out.
            var isSolved = _echoes is null && index < BeamRequest.MaxBeams + BeamRequest.MaxNulls;
            var excitation = isSolved ? model.Excitation(_responses, target.Incident) : target.Incident;
            Readings[index] += _echoes is null ? ComplexSpans.Dot(weights, target.Incident) : 0;
            for (var n = 0; n < _levels.Length; n++)
            {
                _excitations[(n * targets.Length) + index] = excitation[n];
            }
        }

        // The network starts with every response at zero, where G = K, w = g and e = h.
        for (var n = 0; n < _levels.Length && _echoes is not null; n++)
        {
            var step = WithEcho(n, _responses[n]);
            ComplexSpans.AddScaled(Readings, step * _portGains[n], Excitations(n));
            UpdateNetwork(n, step, _echoes);
        }
    }

    public Complex[] Readings { get; }

    public Complex[] Leakages { get; }

    public ReadOnlySpan<ushort> Levels => _levels;

    public static bool IsExactUnderLoading(SteeringModel model) =>
        model.Loading is not null && model.Feeder.Length <= MostExactElements;

    /// <summary>e_n for every target.</summary>
    public Span<Complex> Excitations(int element) => _excitations.AsSpan(element * Readings.Length, Readings.Length);

    /// <summary>What a new level for one element would do, without applying it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public LevelChange Consider(int element, int level)
    {
        var response = _model.ResponseOf(element, level) * _firstSupply;
        var step = WithEcho(element, response - _responses[element]);
        if (_model.Response.SupplyFactor is null)
        {
            return new LevelChange(element, level, step * _portGains[element], 1);
        }

        var supply = _model.Supply(_levelSum + level - _levels[element]);
        return new LevelChange(element, level, step * _portGains[element] * _supply / _firstSupply, supply / _supply);
    }

    public void Apply(in LevelChange move)
    {
        var n = move.Element;
        ComplexSpans.AddScaled(Readings, move.Factor, Excitations(n));
        if (move.SupplyRatio != 1)
        {
            ComplexSpans.Scale(Readings, move.SupplyRatio);
            ComplexSpans.AddScaled(Readings, 1 - move.SupplyRatio, Leakages);
        }

        var response = _model.ResponseOf(n, move.Level) * _firstSupply;
        if (_echoes is not null)
        {
            UpdateNetwork(n, WithEcho(n, response - _responses[n]), _echoes);
        }

        _responses[n] = response;
        _levelSum += move.Level - _levels[n];
        _levels[n] = (ushort)move.Level;
        _supply = _model.Supply(_levelSum);
    }

    private Complex WithEcho(int element, Complex change) =>
        _echoes is null ? change : change / (1 - (change * _echoes[element * (_levels.Length + 1)]));

    private void UpdateNetwork(int element, Complex step, Complex[] echoes)
    {
        var count = _levels.Length;
        var row = echoes.AsSpan(element * count, count);
        ComplexSpans.AddScaled(_portGains, step * _portGains[element], row);

        // The element's own rows come last, since every other row is updated from their old values.
        for (var offset = 1; offset <= count; offset++)
        {
            var m = (element + offset) % count;
            var factor = step * echoes[(m * count) + element];
            ComplexSpans.AddScaled(Excitations(m), factor, Excitations(element));
            ComplexSpans.AddScaled(echoes.AsSpan(m * count, count), factor, row);
        }
    }
}
