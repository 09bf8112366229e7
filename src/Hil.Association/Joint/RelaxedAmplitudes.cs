using System.Numerics;
using System.Numerics.Tensors;
using Hil.Association.Patterns;
using Hil.Core.Kernels;
using Hil.Core.LinearAlgebra;

namespace Hil.Association.Joint;

/// <summary>
/// One AP's amplitudes while they are relaxed: free of the levels, and allowed outside 0 to 1 at a price. The price is
/// paid as noise and rises stage by stage. Hard bounds would be exact, but they stall a Newton-like method for hundreds
/// of steps.
/// </summary>
internal sealed class RelaxedAmplitudes
{
    private const float Step = 0.9f;

    /// <summary>|weight|^2 is _square x^2 + 2 _cross x + a constant, in units of <see cref="RmsSwing"/>.</summary>
    private readonly float[] _square;
    private readonly float[] _cross;
    private readonly double _constant;

    public RelaxedAmplitudes(ElementLevels levels)
    {
        Count = levels.Chord.Surface.ElementCount;
        RmsSwing = Math.Sqrt(Enumerable.Range(0, Count).Average(n => levels.Swing(n).Power())) is > 0 and var rms ? rms : 1;
        var stride = RowMatrix<float>.Padded(Count);
        Values = new float[stride];
        Nulling = new float[stride];
        _square = new float[stride];
        _cross = new float[stride];
        for (var n = 0; n < Count; n++)
        {
            var swing = levels.Swing(n) / RmsSwing;
            var off = levels.Chord.Feeder[n] * levels.Chord.Curves[n].At(0) / RmsSwing;
            _square[n] = (float)swing.Power();
            _cross[n] = (float)off.TimesConjugate(swing).Real;
            _constant = _constant + off.Power();
        }
    }

    public int Count { get; }

    /// <summary>The rms change of weight when an element is switched on.</summary>
    public double RmsSwing { get; }

    public float[] Values { get; }

    /// <summary>The amplitudes under which the AP delivers nothing: 0 unless elements leak.</summary>
    public float[] Nulling { get; }

    /// <summary>For each unit of |weight|^2.</summary>
    public double ElementNoise { get; set; }

    /// <summary>The noise charged for each unit of squared excess over the range.</summary>
    public double Penalty { get; set; }

    public double[] Clipped() => Array.ConvertAll(Values[..Count], value => Math.Clamp(value, 0.0, 1));

    public double Noise()
    {
        Vector<float> power = default,
            excess = default;
        for (var n = 0; n < Values.Length; n += Vector<float>.Count)
        {
            var x = new Vector<float>(Values, n);
            var cross = new Vector<float>(_cross, n);
            power += x * ((new Vector<float>(_square, n) * x) + cross + cross);
            excess += Excess(x) * Excess(x);
        }

        return (ElementNoise * Math.Max(0, Vector.Sum(power) + _constant)) + (Penalty * Vector.Sum(excess));
    }

    /// <summary>Subtracts <paramref name="weight"/> times the gradient of <see cref="Noise"/>.</summary>
    public void SubtractNoiseGradient(double weight, Span<float> gradient)
    {
        var byPower = (float)(2 * weight * ElementNoise);
        var byExcess = (float)(2 * weight * Penalty);
        for (var n = 0; n < Values.Length; n += Vector<float>.Count)
        {
            var x = new Vector<float>(Values, n);
            var slope =
                (byPower * ((new Vector<float>(_square, n) * x) + new Vector<float>(_cross, n)))
                + (byExcess * Excess(x));
            (new Vector<float>(gradient[n..]) - slope).CopyTo(gradient[n..]);
        }
    }

    /// <summary>Half the second derivative of <see cref="Noise"/>.</summary>
    public double NoiseCurvature(int element) =>
        (ElementNoise * _square[element]) + (Values[element] is < 0 or > 1 ? Penalty : 0);

    /// <summary>
    /// Scaling an AP's whole output changes the rates only through the noise, and the ascent follows that curved valley
    /// slowly. This goes straight to the scale with the least noise for the signal.
    /// </summary>
    public void ScaleToLeastNoise(double fixedNoise)
    {
        // Without any fixed noise nothing would stop the scale from falling to zero.
        fixedNoise += 0.02 * ElementNoise * Count;
        var scale = 1f;
        var least = fixedNoise + Noise();
        while (scale > 1e-4)
        {
            Scale(Step);
            var noise = (fixedNoise + Noise()) / (scale * scale * Step * Step);
            if (!(noise < least))
            {
                Scale(1 / Step);
                return;
            }

            scale = scale * Step;
            least = noise;
        }
    }

    private static Vector<float> Excess(Vector<float> x) =>
        x - Vector.ClampNative(x, Vector<float>.Zero, Vector<float>.One);

    private void Scale(float factor) => TensorPrimitives.Lerp(Nulling, Values, factor, Values);
}
