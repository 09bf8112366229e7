using System.Numerics;
using Hil.Association.Patterns;
using Hil.Association.Waves;
using Hil.Core.Channels;
using Hil.Core.LinearAlgebra;
using Hil.Core.Responses;

namespace Hil.Association.Joint;

/// <summary>
/// A low-rank factorisation of one AP's channel: element amplitudes map to a few modes, and the modes map to the waves,
/// which are every stream's received amplitude at every moment and then the scattered echoes.
/// </summary>
/// <remarks>
/// Complex vectors are stored as their real parts and then their imaginary parts. A change has the same power in the
/// modes as in a moment's waves, on average, and switching one element on has power 1. Scattered echoes are as strong
/// as they are over all moments together.
/// </remarks>
internal sealed class ModalChannel
{
    private readonly IWaveSet _waves;

    /// <summary>For each wave, the factor from its effective channel to these units, transmit power included.</summary>
    private readonly double[] _scales;
    private readonly int _momentCount;
    private readonly double _rmsSwing;

    /// <summary>V of the factorisation H = U V, by mode and then element.</summary>
    private readonly List<Complex[]> _modesOfElements;
    private readonly RowMatrix<float> _toWaves;

    /// <summary>Scratch for the half of a complex product that is multiplied by j.</summary>
    private readonly float[] _quadrature;

    /// <param name="rmsSwing">The rms change of weight when an element is switched on.</param>
    /// <param name="tolerance">The power that may be left out, given the incident power.</param>
    public ModalChannel(ApState state, StreamLayout streams, double rmsSwing, Func<double, double> tolerance)
    {
        _waves = state.AllWaves();
        _momentCount = state.MomentCount;
        _rmsSwing = rmsSwing;
        StreamWaveCount = _momentCount * streams.StreamCount;

        double Watts(int wave) => wave < StreamWaveCount ? streams.Watts[wave % streams.StreamCount] : _momentCount;
        var waves = Enumerable.Range(0, _waves.Count);
        IncidentWatts = Math.Max(waves.Sum(w => _waves.MeanPower(w) * Watts(w)) / _momentCount, 1e-40);
        _scales = [.. waves.Select(w => Math.Sqrt(Watts(w) / IncidentWatts) / rmsSwing)];

        var elements = state.Response.Surface.ElementCount;
        var scalesOfOneMoment = Array.ConvertAll(_scales, scale => scale * rmsSwing / Math.Sqrt(_momentCount));
        var basis = new WaveBasis(_waves, scalesOfOneMoment, elements, tolerance(IncidentWatts));
        Rank = basis.Rank;
        ToModes = new(2 * Rank, elements);
        _modesOfElements = basis.V;
        _toWaves = new(Rank, 2 * WaveCount);
        for (var j = 0; j < Rank; j++)
        {
            SplitParts(basis.U(j), Math.Sqrt(_momentCount), _toWaves[j], _toWaves[j][WaveCount..]);
        }

        _quadrature = NewWaveBuffer();
    }

    /// <summary>The power of all streams at one element, in watts.</summary>
    public double IncidentWatts { get; }

    /// <summary>The number of modes.</summary>
    public int Rank { get; }

    public int WaveCount => _scales.Length;

    /// <summary>The waves before the scattered echoes.</summary>
    public int StreamWaveCount { get; }

    /// <summary>From amplitudes to modes, after <see cref="Linearise"/>.</summary>
    public RowMatrix<float> ToModes { get; }

    public float[] NewWaveBuffer() => new float[_toWaves.Stride];

    /// <summary>
    /// Computes <see cref="ToModes"/>. It is exact for a fixed coupling; one that follows the pattern is taken to first
    /// order, around these amplitudes.
    /// </summary>
    public void Linearise(ElementLevels levels, double[] amplitudes)
    {
        var chord = levels.Chord;
        var coupling = chord.Coupling;
        var followsPattern = coupling?.Kind == CouplingKind.PatternDependent;
        var reradiated = followsPattern
            ? coupling!.MultiplyTransposed(chord.Weights(amplitudes))
            : new Complex[amplitudes.Length];
        Complex[] elementResponses =
        [
            .. amplitudes.Select((amplitude, n) => followsPattern ? chord.Curves[n].At(amplitude) : 1),
        ];
        Complex[] swings =
        [
            .. reradiated.Select((wave, n) => (chord.Feeder[n] + wave) * chord.Curves[n].SlopeAt(0) / _rmsSwing),
        ];
        var row = new Complex[amplitudes.Length];
        for (var j = 0; j < Rank; j++)
        {
            var direct = _modesOfElements[j];
            Complex[]? coupled = null;
            if (coupling is not null)
            {
                for (var n = 0; n < row.Length; n++)
                {
                    row[n] = direct[n] * elementResponses[n];
                }

                coupled = coupling.Multiply(row);
            }
            for (var n = 0; n < row.Length; n++)
            {
                row[n] = (coupled is null ? direct[n] : direct[n] + coupled[n]) * swings[n];
            }

            SplitParts(row, 1, ToModes[j], ToModes[Rank + j]);
        }
    }

    /// <summary>The waves under any element weights, from the whole model.</summary>
    public void ExactWaves(Complex[] weights, Span<float> waves)
    {
        var channels = _waves.Channels(weights);
        for (var w = 0; w < channels.Length; w++)
        {
            channels[w] *= _scales[w];
        }

        SplitParts(channels, 1, waves, waves[WaveCount..]);
    }

    /// <summary>The waves that these modes give.</summary>
    public void ToWaves(ReadOnlySpan<float> modes, Span<float> waves)
    {
        _toWaves.Combine(modes[..Rank], waves);
        _toWaves.Combine(modes[Rank..], _quadrature);
        var real = waves[..WaveCount];
        var imaginary = waves.Slice(WaveCount, WaveCount);
        FloatSpans.Subtract(real, _quadrature.AsSpan(WaveCount, WaveCount), real);
        FloatSpans.Add(imaginary, _quadrature.AsSpan(0, WaveCount), imaginary);
    }

    /// <summary>The adjoint of <see cref="ToWaves"/>: it carries a gradient back.</summary>
    public void FromWaves(ReadOnlySpan<float> waves, Span<float> modes)
    {
        waves.Slice(WaveCount, WaveCount).CopyTo(_quadrature);
        FloatSpans.Multiply(waves[..WaveCount], -1, _quadrature.AsSpan(WaveCount, WaveCount));
        _toWaves.Project(waves, modes[..Rank]);
        _toWaves.Project(_quadrature, modes[Rank..]);
    }

    /// <summary>The modes that give these waves.</summary>
    public float[] Modes(ReadOnlySpan<float> waves)
    {
        var modes = new float[2 * Rank];
        FromWaves(waves, modes);
        FloatSpans.Multiply(modes, 1f / _momentCount, modes);
        return modes;
    }

    /// <summary>The change of the modes when one element's amplitude changes by a complex step.</summary>
    public void ModeChange(int element, Complex step, Span<float> modes)
    {
        var stepReal = (float)step.Real;
        var stepImaginary = (float)step.Imaginary;
        for (var j = 0; j < Rank; j++)
        {
            var real = ToModes[j][element];
            var imaginary = ToModes[Rank + j][element];
            modes[j] = (stepReal * real) - (stepImaginary * imaginary);
            modes[Rank + j] = (stepReal * imaginary) + (stepImaginary * real);
        }
    }

    private static void SplitParts(ReadOnlySpan<Complex> values, double scale, Span<float> real, Span<float> imaginary)
    {
        for (var i = 0; i < values.Length; i++)
        {
            real[i] = (float)(values[i].Real * scale);
            imaginary[i] = (float)(values[i].Imaginary * scale);
        }
    }
}
