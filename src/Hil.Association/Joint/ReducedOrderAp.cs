using System.Numerics;
using System.Numerics.Tensors;
using Hil.Association.Patterns;
using Hil.Association.Rates;
using Hil.Core.Channels;
using Hil.Core.Kernels;
using Hil.Core.LinearAlgebra;
using Hil.Core.Responses;

namespace Hil.Association.Joint;

/// <summary>
/// One AP as the optimiser sees it, either relaxed or under real drives. Powers are in units of what one switched
/// element delivers.
/// </summary>
internal sealed class ReducedOrderAp
{
    /// <summary>
    /// The echoes of many streams fill every mode, and the ascent then spends its steps on modes too weak to matter.
    /// This much noise at each element, over the incident power, hides them. Tuned on rooms and factories of 96
    /// streams.
    /// </summary>
    private const double ManyEchoesNoise = 1e-3;
    private const int ManyStreams = 32;

    private readonly double _receiverNoise;
    private readonly float[] _offset;
    private readonly float[] _waves;
    private readonly float[] _wavePull;
    private readonly float[] _modes;
    private readonly Range _scatteredReal;
    private readonly Range _scatteredImaginary;

    public ReducedOrderAp(ApState state, ElementLevels levels, StreamLayout streams, int index)
    {
        State = state;
        Levels = levels;
        Index = index;
        Amplitudes = new RelaxedAmplitudes(levels);
        Shortfall = DriveFit.ExpectedShortfall(state.Response, levels);
        var floor = state.HasEchoes && streams.StreamCount >= ManyStreams ? ManyEchoesNoise : 1e-11;
        double ElementNoise(double incident) =>
            (state.ElementWatts / incident / state.Quality) + (state.Uncertainty * state.Uncertainty) + floor;
        double ReceiverNoise(double incident) => state.ReceiverWatts / incident / (Amplitudes.RmsSwing * Amplitudes.RmsSwing);
        double Noise(double incident) =>
            ElementNoise(incident) + (3 * (ReceiverNoise(incident) + Shortfall) / Amplitudes.Count);
        Channel = new ModalChannel(state, streams, Amplitudes.RmsSwing, incident =>
            Math.Min(Noise(incident), 1e-3 * Amplitudes.Count)
        );

        // More modes are harder to match at once.
        Shortfall *= Math.Max(1, Math.Pow(Channel.Rank / 20.0, 1.5));
        (Amplitudes.ElementNoise, _receiverNoise, TypicalNoise) = (
            ElementNoise(Channel.IncidentWatts),
            ReceiverNoise(Channel.IncidentWatts),
            Noise(Channel.IncidentWatts)
        );
        _scatteredReal = Channel.StreamWaveCount..Channel.WaveCount;
        _scatteredImaginary = (Channel.WaveCount + Channel.StreamWaveCount)..(2 * Channel.WaveCount);
        (_offset, _waves, _wavePull) = (Channel.NewWaveBuffer(), Channel.NewWaveBuffer(), Channel.NewWaveBuffer());
        (_modes, ModePull) = (new float[2 * Channel.Rank], new float[2 * Channel.Rank]);
    }

    public ApState State { get; }

    public int Index { get; }

    public ElementLevels Levels { get; }

    public ModalChannel Channel { get; }

    public RelaxedAmplitudes Amplitudes { get; }

    /// <summary>
    /// The power by which real drives are expected to miss the relaxed output. It counts as noise until then.
    /// </summary>
    public double Shortfall { get; }

    /// <summary>
    /// All the noise to expect, for each element that is on. It includes the calibration's uncertainty.
    /// </summary>
    public double TypicalNoise { get; }

    /// <summary>The utility's gradient in the modes, after <see cref="Pull"/>.</summary>
    public float[] ModePull { get; }

    /// <summary>
    /// The fall of the utility for each unit of added noise, after <see cref="Pull"/>. It also bounds the rates'
    /// curvature in the modes.
    /// </summary>
    public double Stiffness { get; private set; }

    /// <summary>Whether the map to the modes changes with the pattern.</summary>
    public bool IsLoaded => State.Response.Coupling?.Kind == CouplingKind.PatternDependent;

    /// <summary>The modes of the waves last observed.</summary>
    public float[] Modes => Channel.Modes(_waves);

    /// <summary>Makes the relaxed model exact at the present amplitudes, as far as they are in range.</summary>
    public void Linearise()
    {
        var amplitudes = Amplitudes.Clipped();
        Channel.Linearise(Levels, amplitudes);
        Channel.ExactWaves(Levels.Chord.Weights(amplitudes), _offset);
        var clipped = new float[Amplitudes.Values.Length];
        TensorPrimitives.Clamp(Amplitudes.Values, 0, 1, clipped);
        Channel.ToModes.Project(clipped, _modes);
        Channel.ToWaves(_modes, _waves);
        TensorPrimitives.Subtract(_offset, _waves, _offset);
        FindSilence();
    }

    public void Shrink() => Amplitudes.ScaleToLeastNoise(_receiverNoise + Shortfall);

    /// <summary>Writes what the CPU would see of the relaxed amplitudes.</summary>
    public void Observe(ReceivedSignals[] moments)
    {
        Channel.ToModes.Project(Amplitudes.Values, _modes);
        Channel.ToWaves(_modes, _waves);
        TensorPrimitives.Add(_waves, _offset, _waves);
        Publish(moments, Amplitudes.Noise() + Shortfall);
    }

    /// <summary>Writes what the CPU sees under real drives, from the whole model.</summary>
    public void Observe(ReceivedSignals[] moments, double[] drives)
    {
        var weights = State.Response.Weights(drives);
        Channel.ExactWaves(weights, _waves);
        Publish(
            moments,
            Amplitudes.ElementNoise * weights.Sum(weight => weight.Power()) / (Amplitudes.RmsSwing * Amplitudes.RmsSwing)
        );
    }

    /// <summary>The target less the modes that real drives give.</summary>
    public float[] Miss(float[] target, double[] drives)
    {
        Channel.ExactWaves(State.Response.Weights(drives), _wavePull);
        var miss = Channel.Modes(_wavePull);
        TensorPrimitives.Subtract(target, miss, miss);
        return miss;
    }

    /// <summary>Carries the utility's gradient back to the modes.</summary>
    public void Pull(FairUtility utility)
    {
        var count = Channel.WaveCount;
        Stiffness =
            utility.Gradient(Index, State.DistortionShare, _wavePull.AsSpan(0, count), _wavePull.AsSpan(count, count))
            + 1e-15;

        // Scattered echoes are noise, of power |wave|^2 / moments.
        var byNoise = (float)(-2 * Stiffness * (1 + State.DistortionShare) / utility.Signals.Length);
        TensorPrimitives.Multiply(_waves.AsSpan(_scatteredReal), byNoise, _wavePull.AsSpan(_scatteredReal));
        TensorPrimitives.Multiply(_waves.AsSpan(_scatteredImaginary), byNoise, _wavePull.AsSpan(_scatteredImaginary));
        Channel.FromWaves(_wavePull, ModePull);
    }

    /// <summary>The utility's gradient in the relaxed amplitudes.</summary>
    public void Gradient(FairUtility utility, Span<float> gradient)
    {
        Pull(utility);
        Channel.ToModes.Combine(ModePull, gradient);
        Amplitudes.SubtractNoiseGradient(Stiffness, gradient);
    }

    private void Publish(ReceivedSignals[] moments, double noise)
    {
        var streams = Channel.StreamWaveCount / moments.Length;
        var scattered =
            TensorPrimitives.SumOfSquares(_waves.AsSpan(_scatteredReal))
            + TensorPrimitives.SumOfSquares(_waves.AsSpan(_scatteredImaginary));
        noise += scattered * (1 + State.DistortionShare) / moments.Length;
        for (var t = 0; t < moments.Length; t++)
        {
            TensorPrimitives.ConvertChecked<float, double>(_waves.AsSpan(t * streams, streams), moments[t].Real(Index));
            TensorPrimitives.ConvertChecked<float, double>(
                _waves.AsSpan(Channel.WaveCount + (t * streams), streams),
                moments[t].Imaginary(Index)
            );
            moments[t].MarkChanged(Index);
            moments[t].Noise[Index] =
                noise + _receiverNoise + (State.DistortionShare * moments[t].Correlation(Index, Index).Real);
        }
    }

    // The smallest amplitudes whose modes cancel the offset's, by ridge regression.
    private void FindSilence()
    {
        var toModes = Channel.ToModes;
        var size = _modes.Length;
        var leak = Array.ConvertAll(Channel.Modes(_offset), mode => (Complex)(-mode));
        if (leak.Sum(mode => mode.Power()) < 1e-6)
        {
            return;
        }

        var gram = new Complex[size * size];
        var ridge = 2e-6 * Amplitudes.Count;
        for (var i = 0; i < size; i++)
        {
            toModes.Project(toModes[i], _modes.AsSpan(0, i + 1));
            for (var j = 0; j <= i; j++)
            {
                gram[(i * size) + j] = _modes[j] + (i == j ? ridge : 0);
            }
        }

        Cholesky.Factor(gram, [.. leak.Select(_ => ridge)]);
        Cholesky.Forward(gram, leak);
        Cholesky.Backward(gram, leak);
        toModes.Combine(Array.ConvertAll(leak, share => (float)share.Real), Amplitudes.Nulling);
    }
}
