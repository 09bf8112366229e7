using System.Numerics;
using System.Numerics.Tensors;
using Hil.Association.Patterns;
using Hil.Association.Waves;
using Hil.Core.Channels;
using Hil.Core.LinearAlgebra;
using Hil.Core.Responses;

namespace Hil.Association.Joint;

/// <summary>
/// One AP's channel in two thin steps: element amplitudes give a few modes, and modes give every stream's amplitude at
/// every moment (the waves). Complex vectors are stored as their real parts and then their imaginary parts. A change
/// has the same power in the modes as in a moment's waves, on average, and switching one element on has power 1.
/// Scattered echoes follow the last moment's waves, as strong as they are over all moments together.
/// </summary>
internal sealed class ModalChannel
{
    private readonly IWaveSet _waves;
    private readonly double[] _scales;
    private readonly int _moments;
    private readonly double _unit;
    private readonly List<Complex[]> _modesOfElements;
    private readonly RowMatrix<float> _toWaves;
    private readonly float[] _turned;

    /// <param name="unit">The rms change of weight when an element is switched on.</param>
    /// <param name="tolerance">The power that may be left out, given the incident power.</param>
    public ModalChannel(ApState state, StreamLayout streams, double unit, Func<double, double> tolerance)
    {
        _waves = state.AllWaves();
        _moments = state.MomentCount;
        _unit = unit;
        StreamWaveCount = _moments * streams.StreamCount;

        double Watts(int wave) => wave < StreamWaveCount ? streams.Watts[wave % streams.StreamCount] : _moments;
        var waves = Enumerable.Range(0, _waves.Count);
        IncidentWatts = Math.Max(waves.Sum(w => _waves.MeanPower(w) * Watts(w)) / _moments, 1e-40);
        _scales = [.. waves.Select(w => Math.Sqrt(Watts(w) / IncidentWatts) / unit)];

        var elements = state.Response.Surface.ElementCount;
        var ofOneMoment = Array.ConvertAll(_scales, scale => scale * unit / Math.Sqrt(_moments));
        var basis = new WaveBasis(_waves, ofOneMoment, elements, tolerance(IncidentWatts));
        Rank = basis.Rank;
        ToModes = new(2 * Rank, elements);
        _modesOfElements = basis.V;
        _toWaves = new(Rank, 2 * WaveCount);
        for (var j = 0; j < Rank; j++)
        {
            Split(basis.U(j), Math.Sqrt(_moments), _toWaves[j], _toWaves[j][WaveCount..]);
        }

        _turned = NewWaveBuffer();
    }

    /// <summary>The power of all streams at one element, in watts.</summary>
    public double IncidentWatts { get; }

    public int Rank { get; }

    public int WaveCount => _scales.Length;

    /// <summary>The waves before the scattered echoes.</summary>
    public int StreamWaveCount { get; }

    /// <summary>From amplitudes to modes, after <see cref="Linearise"/>.</summary>
    public RowMatrix<float> ToModes { get; }

    public float[] NewWaveBuffer() => new float[_toWaves.Stride];

    /// <summary>
    /// Exact for a fixed coupling. One that follows the pattern is taken to first order, around these amplitudes.
    /// </summary>
    public void Linearise(ElementLevels levels, double[] amplitudes)
    {
        var chord = levels.Chord;
        var coupling = levels.Chord.Coupling;
        var loaded = coupling?.Kind == CouplingKind.PatternDependent;
        var reradiated = loaded
            ? coupling!.MultiplyTransposed(chord.Weights(amplitudes))
            : new Complex[amplitudes.Length];
        Complex[] loads = [.. amplitudes.Select((amplitude, n) => loaded ? chord.Curves[n].At(amplitude) : 1)];
        Complex[] swings =
        [
            .. reradiated.Select((wave, n) => (chord.Feeder[n] + wave) * chord.Curves[n].SlopeAt(0) / _unit),
        ];
        var row = new Complex[amplitudes.Length];
        for (var j = 0; j < Rank; j++)
        {
            var direct = _modesOfElements[j];
            for (var n = 0; coupling is not null && n < row.Length; n++)
            {
                row[n] = direct[n] * loads[n];
            }

            var coupled = coupling?.Multiply(row);
            for (var n = 0; n < row.Length; n++)
            {
                row[n] = (coupled is null ? direct[n] : direct[n] + coupled[n]) * swings[n];
            }

            Split(row, 1, ToModes[j], ToModes[Rank + j]);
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

        Split(channels, 1, waves, waves[WaveCount..]);
    }

    public void ToWaves(ReadOnlySpan<float> modes, Span<float> waves)
    {
        _toWaves.Combine(modes[..Rank], waves);
        _toWaves.Combine(modes[Rank..], _turned);
        TensorPrimitives.Subtract(waves[..WaveCount], _turned.AsSpan(WaveCount, WaveCount), waves[..WaveCount]);
        TensorPrimitives.Add(
            waves.Slice(WaveCount, WaveCount),
            _turned.AsSpan(0, WaveCount),
            waves.Slice(WaveCount, WaveCount)
        );
    }

    /// <summary>The adjoint of <see cref="ToWaves"/>: it carries a gradient back.</summary>
    public void FromWaves(ReadOnlySpan<float> waves, Span<float> modes)
    {
        waves.Slice(WaveCount, WaveCount).CopyTo(_turned);
        TensorPrimitives.Negate(waves[..WaveCount], _turned.AsSpan(WaveCount, WaveCount));
        _toWaves.Project(waves, modes[..Rank]);
        _toWaves.Project(_turned, modes[Rank..]);
    }

    /// <summary>The modes that give these waves.</summary>
    public float[] Modes(ReadOnlySpan<float> waves)
    {
        var modes = new float[2 * Rank];
        FromWaves(waves, modes);
        TensorPrimitives.Divide(modes, _moments, modes);
        return modes;
    }

    /// <summary>The change of the modes when one element's amplitude changes by a complex step.</summary>
    public void ModeChange(int element, Complex step, Span<float> modes)
    {
        var a = (float)step.Real;
        var b = (float)step.Imaginary;
        for (var j = 0; j < Rank; j++)
        {
            var real = ToModes[j][element];
            var imaginary = ToModes[Rank + j][element];
            modes[j] = (a * real) - (b * imaginary);
            modes[Rank + j] = (a * imaginary) + (b * real);
        }
    }

    private static void Split(ReadOnlySpan<Complex> values, double scale, Span<float> real, Span<float> imaginary)
    {
        for (var i = 0; i < values.Length; i++)
        {
            real[i] = (float)(values[i].Real * scale);
            imaginary[i] = (float)(values[i].Imaginary * scale);
        }
    }
}
