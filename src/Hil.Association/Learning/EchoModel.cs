using System.Numerics;
using Hil.Association.Waves;
using Hil.Core.Channels;
using Hil.Core.Kernels;
using Hil.Core.Responses;

namespace Hil.Association.Learning;

/// <summary>
/// Where echoes are taken to come from: partly from around each stream's direction, the rest from everywhere.
/// </summary>
internal sealed class EchoModel(SurfaceResponse response)
{
    /// <summary>The deviation of the near echoes in each direction cosine: about 11 degrees.</summary>
    private const double NearSpread = 0.2;

    /// <summary>
    /// A link whose direct ray is on or behind the horizon still has echoes, as strong as at this cosine.
    /// </summary>
    private const double LeastCosine = 0.2;

    /// <summary>Four points with the mean and the covariance of the near echoes.</summary>
    private static readonly (double U, double V)[] NearOffsets =
    [
        (NearSpread, NearSpread),
        (NearSpread, -NearSpread),
        (-NearSpread, NearSpread),
        (-NearSpread, -NearSpread),
    ];

    public Arrival[] DiffuseWaves { get; } = UnitWaves.OverHalfSpace(response.Surface);

    private SteeringGrid EverywhereGrid => field ??= new SteeringGrid(response.Surface, DiffuseWaves);

    /// <summary>The planned wave as echoes see it: always heard, if only weakly.</summary>
    public static Arrival WithEchoCosine(Arrival planned) => planned with { Cosine = Math.Max(planned.Cosine, LeastCosine) };

    /// <summary>A planned wave's power at an element.</summary>
    public static double ElementPower(Arrival planned) => planned.Amplitude.Power() * WithEchoCosine(planned).Cosine;

    /// <summary>The power at the output, for echoes from everywhere with unit power at an element.</summary>
    public double DiffuseGain(Complex[] weights) => EverywhereGrid.ArrayFactors(weights).Average(factor => factor.Power());

    /// <summary>By stream.</summary>
    public PatternGains[] Gains(Complex[] weights, IReadOnlyList<Arrival> planned)
    {
        var direct = new SteeringGrid(response, planned).Channels(weights);
        var around = planned.SelectMany(wave =>
            NearOffsets.Select(offset => wave with { U = wave.U + offset.U, V = wave.V + offset.V })
        );
        var near = new SteeringGrid(response.Surface, [.. around]).ArrayFactors(weights);
        var far = DiffuseGain(weights);
        PatternGains GainsOf(Arrival wave, int s)
        {
            var nearGain = near.Skip(s * NearOffsets.Length).Take(NearOffsets.Length).Average(factor => factor.Power());
            return new PatternGains(direct[s].Power(), ElementPower(wave) * nearGain, ElementPower(wave) * far);
        }

        return [.. planned.Select(GainsOf)];
    }
}
