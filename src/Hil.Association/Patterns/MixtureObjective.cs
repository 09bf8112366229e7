using System.Numerics;
using System.Runtime.InteropServices;
using Hil.Core.Channels;
using Hil.Core.LinearAlgebra;

namespace Hil.Association.Patterns;

/// <summary>
/// The objective of the paper's P1: the sum over served UAVs of D / (T - D), with D the UAV's power at the output and T
/// the total, as a function of the shares of their holograms. The output is linear in the shares, so after this set-up
/// no step touches an element or a stream that is not served.
/// </summary>
internal sealed class MixtureObjective
{
    /// <summary>
    /// By hologram: the served streams' real amplitudes, their imaginary ones, and a row of the total power's quadratic
    /// form.
    /// </summary>
    private readonly RowMatrix<double> _forms;
    private readonly int[] _owner;

    /// <summary>The sum of the rows of <see cref="_forms"/>, each times its share.</summary>
    private readonly double[] _products;
    private readonly double[] _productGradient;
    private readonly double[] _uavPowers;
    private readonly double _receiverNoise;
    private double _totalPower;

    public MixtureObjective(ApModel model, StreamLayout layout, RowMatrix<double> holograms, int[] streams)
    {
        var state = model.State;
        var size = streams.Length;
        var elements = state.Response.Surface.ElementCount;
        Size = size;
        _forms = new(size, 3 * size);
        _receiverNoise = state.ReceiverWatts;
        _owner = Array.ConvertAll(streams, s => layout.Owner[s]);
        _products = new double[_forms.Stride];
        _productGradient = new double[_forms.Stride];
        _uavPowers = new double[layout.UavCount];

        // By hologram: every stream's amplitude, and every element's weight. Single precision is enough for the noise.
        var outputs = RowMatrix<double>.Rent(size, 2 * layout.StreamCount);
        var weightRows = RowMatrix<float>.Rent(size, 2 * elements);
        var transmitAmplitudes = Array.ConvertAll(layout.Watts, Math.Sqrt);
        var overlaps = new float[size];
        var buffer = new Complex[elements];
        var noise = state.ElementWatts;
        for (var i = 0; i < size; i++)
        {
            var weights = model.Levels.ChordWeights(holograms[i][..elements], buffer);
            var channels = model.Waves.Channels(weights);
            var output = MemoryMarshal.Cast<double, Complex>(outputs[i]);
            for (var s = 0; s < channels.Length; s++)
            {
                output[s] = channels[s] * transmitAmplitudes[s];
            }

            FloatSpans.Narrow(MemoryMarshal.Cast<Complex, double>(weights), weightRows[i]);
            weightRows.Project(weightRows[i], overlaps.AsSpan(0, i + 1));
            var form = _forms[i];
            outputs.Project(outputs[i], form.Slice(2 * size, i + 1));
            for (var j = 0; j < size; j++)
            {
                form[j] = output[streams[j]].Real;
                form[size + j] = output[streams[j]].Imaginary;
            }

            for (var j = 0; j <= i; j++)
            {
                var crossPower = (form[(2 * size) + j] + (noise * overlaps[j])) / state.Quality;
                form[(2 * size) + j] = crossPower;
                _forms[j][(2 * size) + i] = crossPower;
            }
        }

        outputs.Return();
        weightRows.Return();
    }

    /// <summary>The number of holograms: one for each served stream.</summary>
    public int Size { get; }

    public double Value(ReadOnlySpan<double> shares)
    {
        _forms.Combine(shares, _products);
        _totalPower = _receiverNoise;
        var sum = 0.0;
        for (var i = 0; i < Size; i++)
        {
            _totalPower += shares[i] * _products[(2 * Size) + i];
            var power = (_products[i] * _products[i]) + (_products[Size + i] * _products[Size + i]);
            _uavPowers[_owner[i]] = IsUavsFirstStream(i) ? power : _uavPowers[_owner[i]] + power;
        }

        for (var i = 0; i < Size; i++)
        {
            sum += IsUavsFirstStream(i) ? _uavPowers[_owner[i]] / Disturbance(i) : 0;
        }

        return sum;
    }

    /// <summary>At the shares last given to <see cref="Value"/>.</summary>
    public void Gradient(Span<double> gradient)
    {
        // D / (T - D) changes by (T dD - D dT) / (T - D)^2.
        var totalSlope = 0.0;
        for (var i = 0; i < Size; i++)
        {
            var disturbance = Disturbance(i);
            var ownSlope = 2 * _totalPower / disturbance / disturbance;
            _productGradient[i] = ownSlope * _products[i];
            _productGradient[Size + i] = ownSlope * _products[Size + i];
            totalSlope += IsUavsFirstStream(i) ? 2 * _uavPowers[_owner[i]] / disturbance / disturbance : 0;
        }

        _forms.Project(_productGradient, gradient);
        for (var i = 0; i < Size; i++)
        {
            gradient[i] -= totalSlope * _products[(2 * Size) + i];
        }
    }

    private bool IsUavsFirstStream(int stream) => stream == 0 || _owner[stream] != _owner[stream - 1];

    /// <summary>T - D for the stream's UAV, kept above the rounding error of the subtraction.</summary>
    private double Disturbance(int stream) =>
        Math.Max(_totalPower - _uavPowers[_owner[stream]], (1e-15 * _totalPower) + 1e-100);
}
