using System.Numerics;
using Hil.Association.Waves;
using Hil.Core.Channels;
using Hil.Core.Kernels;
using Hil.Core.Responses;

namespace Hil.Association.Learning;

/// <summary>
/// The assumed angular spectrum of echoes at one surface: part comes from near each stream's direction, and the rest is
/// diffuse, from the whole half space. Its constants were chosen by judgement.
/// </summary>
internal sealed class EchoModel(SurfaceResponse response)
{
    /// <summary>The deviation of the near echoes in each direction cosine: about 11 degrees.</summary>
    private const double NearSpread = 0.2;

    /// <summary>
    /// A link whose direct ray is on or behind the horizon still has echoes, as strong as at this cosine.
    /// </summary>
    private const double MinCosine = 0.2;

    /// <summary>Four points with the mean and the covariance of the near echoes.</summary>
    private static readonly (double U, double V)[] NearOffsets =
    [
        (NearSpread, NearSpread),
        (NearSpread, -NearSpread),
        (-NearSpread, NearSpread),
        (-NearSpread, -NearSpread),
    ];

    /// <summary>The directions that stand for the diffuse echoes.</summary>
    public Arrival[] DiffuseWaves { get; } = UnitWaves.OverHalfSpace(response.Surface);

    private SteeringMatrix DiffuseSteering => field ??= new SteeringMatrix(response.Surface, DiffuseWaves);

    /// <summary>The planned wave as echoes see it: always heard, if only weakly.</summary>
    public static Arrival WithEchoCosine(Arrival planned) =>
        planned with
        {
            Cosine = Math.Max(planned.Cosine, MinCosine),
        };

    /// <summary>A planned wave's power at an element.</summary>
    public static double ElementPower(Arrival planned) => planned.Amplitude.Power() * WithEchoCosine(planned).Cosine;

    /// <summary>The power at the output, for echoes from everywhere with unit power at an element.</summary>
    public double DiffuseGain(Complex[] weights) =>
        DiffuseSteering.ArrayFactors(weights).Average(factor => factor.Power());

    /// <summary>For each stream, the power that these weights pass of its direct ray and of its echoes.</summary>
    public PatternGains[] Gains(Complex[] weights, IReadOnlyList<Arrival> planned)
    {
        var direct = new SteeringMatrix(response, planned).Channels(weights);
        var around = planned.SelectMany(wave =>
            NearOffsets.Select(offset => wave with { U = wave.U + offset.U, V = wave.V + offset.V })
        );
        var near = new SteeringMatrix(response.Surface, [.. around]).ArrayFactors(weights);
        var diffuseGain = DiffuseGain(weights);
        PatternGains GainsOf(Arrival wave, int s)
        {
            var nearGain = near.Skip(s * NearOffsets.Length).Take(NearOffsets.Length).Average(factor => factor.Power());
            return new PatternGains(direct[s].Power(), ElementPower(wave) * nearGain, ElementPower(wave) * diffuseGain);
        }

        return [.. planned.Select(GainsOf)];
    }
}
