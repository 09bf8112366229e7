using Hil.Association.Patterns;
using Hil.Association.Rates;
using Hil.Core.Channels;
using Hil.Core.Kernels;
using Hil.Core.Responses;

namespace Hil.Association.Joint;

/// <summary>
/// Joint design's fast model of one AP: its output waves are an offset plus a low-rank linear map of the relaxed
/// amplitudes. It also gives the exact output under real drives. Powers are in units of what one switched element
/// delivers.
/// </summary>
internal sealed class ReducedOrderAp
{
    /// <summary>
    /// The channel's truncation may drop as much power as there is noise, but at most this share. Chosen by judgement.
    /// </summary>
    private const double MaxTruncatedShare = 1e-3;

    /// <summary>The waves of the linear model when all amplitudes are 0.</summary>
    private readonly float[] _offset;
    private readonly float[] _modes;
    private readonly float[] _trialWaves;

    /// <param name="index">The AP's index in the hall.</param>
    public ReducedOrderAp(ApState state, ElementLevels levels, StreamLayout streams, int index)
    {
        State = state;
        Levels = levels;
        Index = index;
        Amplitudes = new RelaxedAmplitudes(levels);

        var driveError = ExpectedDriveError.Of(state.Response, levels);
        ApNoise NoiseAt(double incidentWatts, double error) =>
            ApNoise.Of(state, streams.StreamCount, Amplitudes, incidentWatts, error);
        double Tolerance(double incidentWatts) =>
            Math.Min(NoiseAt(incidentWatts, driveError).Typical, MaxTruncatedShare * Amplitudes.Count);
        Channel = new ModalChannel(state, streams, Amplitudes.RmsSwing, Tolerance);
        Noise = NoiseAt(Channel.IncidentWatts, driveError * ExpectedDriveError.RankFactor(Channel.Rank));
        Amplitudes.ElementNoise = Noise.Element;

        Output = new ApOutput(Channel, index, state.DistortionShare);
        _offset = Channel.NewWaveBuffer();
        _trialWaves = Channel.NewWaveBuffer();
        _modes = new float[2 * Channel.Rank];
    }

    public ApState State { get; }

    public int Index { get; }

    public ElementLevels Levels { get; }

    public ModalChannel Channel { get; }

    public RelaxedAmplitudes Amplitudes { get; }

    public ApNoise Noise { get; }

    /// <summary>The output that was last published.</summary>
    public ApOutput Output { get; }

    /// <summary>If so, the linear model holds only near the amplitudes at which it was made.</summary>
    public bool HasPatternDependentCoupling => State.Response.Coupling?.Kind == CouplingKind.PatternDependent;

    /// <summary>Makes the linear model exact at the present amplitudes, clipped to 0 to 1.</summary>
    public void Linearise()
    {
        var amplitudes = Amplitudes.Clipped();
        Channel.Linearise(Levels, amplitudes);
        Channel.ExactWaves(Levels.Chord.Weights(amplitudes), _offset);

        var clipped = new float[Amplitudes.Values.Length];
        FloatSpans.Narrow(amplitudes, clipped);
        ComputeLinearPart(clipped);
        FloatSpans.Subtract(_offset, Output.Waves, _offset);
        LeakageNulling.Solve(Channel.ToModes, Channel.Modes(_offset), Amplitudes);
    }

    /// <summary>Writes the linear model's output under the relaxed amplitudes into each moment's signals.</summary>
    public void PublishRelaxed(ReceivedSignals[] moments)
    {
        ComputeLinearPart(Amplitudes.Values);
        FloatSpans.Add(Output.Waves, _offset, Output.Waves);
        Output.Publish(moments, Amplitudes.Noise() + Noise.DriveError, Noise.Receiver);
    }

    /// <summary>Writes the whole model's output under real drives into each moment's signals.</summary>
    public void PublishExact(ReceivedSignals[] moments, double[] drives)
    {
        var weights = State.Response.Weights(drives);
        Channel.ExactWaves(weights, Output.Waves);
        var weightPower = weights.Sum(weight => weight.Power());
        var elementNoise = Noise.Element * weightPower / (Amplitudes.RmsSwing * Amplitudes.RmsSwing);
        Output.Publish(moments, elementNoise, Noise.Receiver);
    }

    /// <summary>The target modes less the modes that real drives give.</summary>
    public float[] Residual(float[] target, double[] drives)
    {
        Channel.ExactWaves(State.Response.Weights(drives), _trialWaves);
        var residual = Channel.Modes(_trialWaves);
        FloatSpans.Subtract(target, residual, residual);
        return residual;
    }

    /// <summary>The utility's gradient in the relaxed amplitudes.</summary>
    public void Gradient(FairUtility utility, Span<float> gradient)
    {
        Output.Differentiate(utility);
        Channel.ToModes.Combine(Output.ModeGradient, gradient);
        Amplitudes.SubtractNoiseGradient(Output.NoiseSensitivity, gradient);
    }

    private void ComputeLinearPart(float[] amplitudes)
    {
        Channel.ToModes.Project(amplitudes, _modes);
        Channel.ToWaves(_modes, Output.Waves);
    }
}
