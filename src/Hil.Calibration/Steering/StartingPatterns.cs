using System.Numerics;
using Hil.Core.Kernels;
using Hil.Core.LinearAlgebra;
using Hil.Core.Randomness;
using Hil.Core.Surfaces;

namespace Hil.Calibration.Steering;

/// <summary>
/// The patterns that a local search starts from, found by searching over the phase of the beam. For one beam on an
/// additive model the first is already the best of all. Not thread-safe.
/// </summary>
internal sealed class StartingPatterns(SteeringModel model, ResponseHulls hulls, int phases)
{
    private const int MostLinearisations = 6;
    private const int CandidatesPerStart = 8;

    private readonly BeamPhaseSearch _search = new(hulls, phases);

    /// <summary>
    /// The strongest pattern toward one beam. Where the model is not additive, the search is repeated on its
    /// linearisation at the last pattern.
    /// </summary>
    public Pattern Strongest(SteeringTarget beam)
    {
        ComplexSpans.Multiply(model.Feeder, beam.Incident, _search.Coefficients);
        var pattern = _search.Strongest(beam.Leakage);
        var best = pattern;
        var bestPower = 0.0;
        for (var round = 0; round < MostLinearisations && model.Loading is not null; round++)
        {
            var responses = model.Responses(pattern.Levels, out var supply);
            var portGains = model.PortGains(responses);
            var output = beam.Leakage + ComplexSpans.Dot(ComplexSpans.Multiply(portGains, responses), beam.Incident);
            if (output.Power() <= bestPower)
            {
                break;
            }

            best = pattern;
            bestPower = output.Power();
            ComplexSpans.Multiply(portGains, model.Excitation(responses, beam.Incident), _search.Coefficients);
            pattern = _search.Strongest((output - ComplexSpans.Dot(_search.Coefficients, responses)) / supply);
        }

        return best;
    }

    /// <summary>Starts that differ in the phases of their beams, which a local search changes only a little.</summary>
    public Pattern[] Several(SteeringTarget[] beams, int count, Random random)
    {
        if (beams is [var beam])
        {
            var strongest = Strongest(beam);
            ComplexSpans.Multiply(model.Feeder, beam.Incident, _search.Coefficients);
            return
            [
                strongest,
                .. Enumerable.Range(1, count - 1).Select(i => _search.Along(2 * Math.PI * i / (count - 1))),
            ];
        }

        var candidates = Enumerable.Range(0, CandidatesPerStart * count).Select(_ => Strongest(Mix(beams, random)));
        return [.. candidates.Distinct().OrderByDescending(pattern => WeakestPower(pattern, beams)).Take(count)];
    }

    // The beams' sum, each with a random phase and the same strength.
    private static SteeringTarget Mix(SteeringTarget[] beams, Random random)
    {
        var incident = new Complex[beams[0].Incident.Length];
        var leakage = Complex.Zero;
        foreach (var beam in beams)
        {
            var weight =
                ComplexMath.Phasor(random.NextUniform(0, 2 * Math.PI)) / (ComplexSpans.Norm(beam.Incident) + 1e-100);
            ComplexSpans.AddScaled(incident, weight, beam.Incident);
            leakage += weight * beam.Leakage;
        }

        return new SteeringTarget(incident, leakage);
    }

    private double WeakestPower(Pattern pattern, SteeringTarget[] beams)
    {
        var responses = model.Responses(pattern.Levels, out _);
        var weights = ComplexSpans.Multiply(model.PortGains(responses), responses);
        return beams.Min(beam => (beam.Leakage + ComplexSpans.Dot(weights, beam.Incident)).Power());
    }
}
