using System.Buffers;
using System.Numerics;
using System.Runtime.CompilerServices;
using Hil.Core.Kernels;
using Hil.Core.LinearAlgebra;
using Hil.Core.Responses;

namespace Hil.Calibration.Models.Couplings;

/// <summary>
/// Solves for the waves among elements that re-radiate what they pass. With the responses A, coupling K, feeder g and
/// incident wave h, the weights are v = A g + A K^T v and the excitation is e = h + K A e. A small surface is solved by
/// LU factorisation, and a large one by GMRES. Thread-safe.
/// </summary>
internal sealed class LoadedNetwork
{
    // Up to these sizes one factorisation, which gives both, is faster than two iterative solves.
    private const int MostFactorised = 56;
    private const int MostFactorisedWithPairs = 112;

    // A trial step may reach a resonance. It is then rejected for its error, so the solve need not finish.
    private const int MaxSolverSteps = 80;

    // The excitation serves only the derivatives, so it may be this much less exact than a reading. Chosen by
    // judgement.
    private const double ExcitationToleranceFactor = 30;
    private const double LoosestTolerance = 1e-3;

    // The multiply-adds that take as long as the factorisation over N^3, and as one entry of a GMRES basis vector.
    private const double FactorisationWork = 8;
    private const double OrthogonalisationWork = 25;

    private readonly MutualCoupling _coupling;
    private readonly Complex[] _feeder;
    private readonly Complex[]? _matrix;
    private readonly double _productWork;
    private readonly double _tolerance;
    private readonly WorkCounter _work;

    /// <param name="tolerance">The relative error allowed in a reading.</param>
    public LoadedNetwork(
        MutualCoupling coupling,
        Complex[] feeder,
        double productWork,
        double tolerance,
        WorkCounter work
    )
    {
        _coupling = coupling;
        _feeder = feeder;
        _productWork = productWork;
        _tolerance = tolerance;
        _work = work;
        var count = feeder.Length;
        if (count <= (coupling.Pairs is null ? MostFactorised : MostFactorisedWithPairs))
        {
            _matrix = [.. Enumerable.Range(0, count * count).Select(i => coupling[i / count, i % count])];
        }
    }

    /// <summary>The weights, and the excitation too where it comes with them.</summary>
    public NetworkWaves Solve(Complex[] responses, Complex[] incident)
    {
        if (_matrix is not null)
        {
            return Factorise(_matrix, responses, incident);
        }

        var direct = ComplexSpans.Multiply(responses, _feeder);
        return new(
            Iterate(v => ComplexSpans.Multiply(responses, _coupling.MultiplyTransposed(v)), direct, _tolerance),
            null
        );
    }

    /// <summary>
    /// Adds what derivatives need: the excitation, and the gain from each element's output to the port, g + K^T v.
    /// </summary>
    public ElementWaves Complete(NetworkWaves waves, Complex[] responses, Complex[] incident)
    {
        waves.Excitation ??= Iterate(
            e => _coupling.Multiply(ComplexSpans.Multiply(responses, e)),
            incident,
            Math.Min(LoosestTolerance, ExcitationToleranceFactor * _tolerance)
        );
        if (waves.PortGains is null)
        {
            waves.PortGains = _coupling.MultiplyTransposed(waves.Weights);
            ComplexSpans.AddScaled(waves.PortGains, 1, _feeder);
        }

        return new ElementWaves(responses, waves.Weights, waves.PortGains, waves.Excitation);
    }

    // With L U = I - K A: e = (L U)^-1 h, and v = (L U)^-T A g. The diagonal is near 1, so no pivots are chosen.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private NetworkWaves Factorise(Complex[] matrix, Complex[] responses, Complex[] incident)
    {
        var count = responses.Length;
        var factors = ArrayPool<Complex>.Shared.Rent(count * count);
        var negated = new Complex[count];
        var inversePivots = new Complex[count];
        ComplexSpans.AddScaled(negated, -1, responses);
        for (var n = 0; n < count; n++)
        {
            var row = factors.AsSpan(n * count, count);
            ComplexSpans.Multiply(matrix.AsSpan(n * count, count), negated, row);
            row[n] += 1;
        }

        for (var k = 0; k < count; k++)
        {
            var pivot = factors[(k * count) + k];
            inversePivots[k] = Complex.Conjugate(pivot) * (1 / pivot.Power());
            ComplexSpans.Eliminate(factors.AsSpan(0, count * count), count, k, inversePivots[k]);
        }

        // Forward and back substitution with the transposed factors.
        var weights = ComplexSpans.Multiply(responses, _feeder);
        for (var k = 0; k < count; k++)
        {
            weights[k] *= inversePivots[k];
            ComplexSpans.AddScaled(
                weights.AsSpan(k + 1),
                -weights[k],
                factors.AsSpan((k * count) + k + 1, count - k - 1)
            );
        }

        for (var k = count - 1; k > 0; k--)
        {
            ComplexSpans.AddScaled(weights, -weights[k], factors.AsSpan(k * count, k));
        }

        // And with the factors themselves.
        Complex[] excitation = [.. incident];
        for (var k = 1; k < excitation.Length; k++)
        {
            excitation[k] -= ComplexSpans.Dot(factors.AsSpan(k * count, k), excitation);
        }

        for (var k = excitation.Length - 1; k >= 0; k--)
        {
            var known = ComplexSpans.Dot(factors.AsSpan((k * count) + k + 1, count - k - 1), excitation.AsSpan(k + 1));
            excitation[k] = (excitation[k] - known) * inversePivots[k];
        }

        ArrayPool<Complex>.Shared.Return(factors);
        _work.Add(FactorisationWork * count * count * count);
        return new NetworkWaves(weights, excitation);
    }

    private Complex[] Iterate(Func<Complex[], Complex[]> echo, Complex[] source, double tolerance)
    {
        var steps = 0;
        Complex[] Counted(Complex[] x)
        {
            steps++;
            return echo(x);
        }

        _ = Gmres.TrySolve(Counted, source, tolerance, MaxSolverSteps, out var solution);
        _work.Add(steps * (_productWork + (OrthogonalisationWork * steps * source.Length)));
        return solution;
    }
}
