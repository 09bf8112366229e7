using System.Numerics;
using Hil.Association.Patterns;
using Hil.Core.Kernels;
using Hil.Core.LinearAlgebra;

namespace Hil.Association.Joint;

/// <summary>
/// One AP's element amplitudes x during the continuous relaxation: not quantised, and allowed outside 0 to 1 under a
/// quadratic penalty. The penalty counts as noise: noise = ElementNoise |weights|^2 + Penalty |x - clip(x)|^2. Hard
/// bounds would be exact, but they stall a Newton-like method for hundreds of iterations.
/// </summary>
internal sealed class RelaxedAmplitudes
{
    /// <summary>
    /// The factor by which <see cref="ScaleToLeastNoise"/> steps down. Chosen by judgement, as are the next two.
    /// </summary>
    private const float ScaleStep = 0.9f;

    private const double MinScale = 1e-4;

    /// <summary>
    /// The share of a fully lit surface's noise that always counts as fixed, or the scale could fall to zero.
    /// </summary>
    private const double MinFixedNoiseShare = 0.02;

    /// <summary>
    /// An element's |weight|^2 is _quadratic x^2 + 2 _linear x + a constant, in units of <see cref="RmsSwing"/>
    /// squared.
    /// </summary>
    private readonly float[] _quadratic;
    private readonly float[] _linear;
    private readonly double _constant;

    public RelaxedAmplitudes(ElementLevels levels)
    {
        Count = levels.Chord.Surface.ElementCount;
        var rmsSwing = Math.Sqrt(Enumerable.Range(0, Count).Average(n => levels.Swing(n).Power()));
        RmsSwing = rmsSwing > 0 ? rmsSwing : 1;
        var stride = RowMatrix<float>.Padded(Count);
        Values = new float[stride];
        Nulling = new float[stride];
        _quadratic = new float[stride];
        _linear = new float[stride];
        for (var n = 0; n < Count; n++)
        {
            var swing = levels.Swing(n) / RmsSwing;
            var off = levels.Chord.Feeder[n] * levels.Chord.Curves[n].At(0) / RmsSwing;
            _quadratic[n] = (float)swing.Power();
            _linear[n] = (float)off.TimesConjugate(swing).Real;
            _constant += off.Power();
        }
    }

    public int Count { get; }

    /// <summary>The rms change of weight when an element is switched on.</summary>
    public double RmsSwing { get; }

    /// <summary>The amplitudes, padded with zeros to whole SIMD vectors.</summary>
    public float[] Values { get; }

    /// <summary>The amplitudes under which the AP delivers nothing: 0 unless elements leak.</summary>
    public float[] Nulling { get; }

    /// <summary>The noise for each unit of |weight|^2.</summary>
    public double ElementNoise { get; set; }

    /// <summary>The noise charged for each unit of squared excess over the range.</summary>
    public double Penalty { get; set; }

    public double[] Clipped() => Array.ConvertAll(Values[..Count], value => Math.Clamp(value, 0.0, 1));

    /// <summary>The element noise at the output, plus the penalty.</summary>
    public double Noise()
    {
        var power = Vector<float>.Zero;
        var excess = Vector<float>.Zero;
        for (var n = 0; n < Values.Length; n += Vector<float>.Count)
        {
            var x = new Vector<float>(Values, n);
            var linear = new Vector<float>(_linear, n);
            power += x * ((new Vector<float>(_quadratic, n) * x) + linear + linear);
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
                (byPower * ((new Vector<float>(_quadratic, n) * x) + new Vector<float>(_linear, n)))
                + (byExcess * Excess(x));
            (new Vector<float>(gradient[n..]) - slope).CopyTo(gradient[n..]);
        }
    }

    /// <summary>Half the second derivative of <see cref="Noise"/>.</summary>
    public double NoiseCurvature(int element) =>
        (ElementNoise * _quadratic[element]) + (Values[element] is < 0 or > 1 ? Penalty : 0);

    /// <summary>
    /// Scaling an AP's whole output changes the rates only through the noise, and the ascent follows that curved valley
    /// slowly. This goes straight to the scale with the least noise for the signal.
    /// </summary>
    public void ScaleToLeastNoise(double fixedNoise)
    {
        fixedNoise += MinFixedNoiseShare * ElementNoise * Count;
        var scale = 1f;
        var leastNoise = fixedNoise + Noise();
        while (scale > MinScale)
        {
            Scale(ScaleStep);
            var noise = (fixedNoise + Noise()) / (scale * scale * ScaleStep * ScaleStep);
            if (!(noise < leastNoise))
            {
                Scale(1 / ScaleStep);
                return;
            }

            scale *= ScaleStep;
            leastNoise = noise;
        }
    }

    /// <summary>How far each amplitude lies below 0 or above 1.</summary>
    private static Vector<float> Excess(Vector<float> x) =>
        x - Vector.ClampNative(x, Vector<float>.Zero, Vector<float>.One);

    /// <summary>Scales the AP's output, by moving the amplitudes toward <see cref="Nulling"/>.</summary>
    private void Scale(float factor)
    {
        FloatSpans.Multiply(Values, factor, Values);
        FloatSpans.MultiplyAdd(Nulling, 1 - factor, Values, Values);
    }
}
