using Hil.Association.Rates;

namespace Hil.Association.Joint;

/// <summary>
/// One AP's present output during joint design: the amplitude of every wave. It passes the output on to the utility,
/// and carries the utility's gradient back to the channel's modes.
/// </summary>
/// <param name="ap">The AP's index in the hall.</param>
/// <param name="distortionShare">The share of the received power that the RF chain adds as noise.</param>
internal sealed class ApOutput(ModalChannel channel, int ap, double distortionShare)
{
    /// <summary>Keeps the sensitivity of an AP that serves nobody from being a zero divisor.</summary>
    private const double MinNoiseSensitivity = 1e-15;

    private readonly float[] _waveGradient = channel.NewWaveBuffer();
    private readonly Range _scatteredReal = channel.StreamWaveCount..channel.WaveCount;
    private readonly Range _scatteredImaginary = (channel.WaveCount + channel.StreamWaveCount)..(2 * channel.WaveCount);

    /// <summary>The real parts of all waves, and then their imaginary parts.</summary>
    public float[] Waves { get; } = channel.NewWaveBuffer();

    /// <summary>The utility's gradient in the modes, after <see cref="Differentiate"/>.</summary>
    public float[] ModeGradient { get; } = new float[2 * channel.Rank];

    /// <summary>
    /// The fall of the utility for each unit of added noise, after <see cref="Differentiate"/>. It also bounds the
    /// rates' curvature in the modes.
    /// </summary>
    public double NoiseSensitivity { get; private set; }

    /// <summary>The modes of <see cref="Waves"/>, in a new array.</summary>
    public float[] Modes() => channel.Modes(Waves);

    /// <summary>
    /// Writes the streams' waves into each moment's signals. Scattered echoes and distortion count as noise.
    /// </summary>
    public void Publish(ReceivedSignals[] moments, double surfaceNoise, double receiverNoise)
    {
        var streamCount = channel.StreamWaveCount / moments.Length;
        var scatteredPower =
            FloatSpans.SumOfSquares(Waves.AsSpan(_scatteredReal))
            + FloatSpans.SumOfSquares(Waves.AsSpan(_scatteredImaginary));
        var echoNoise = scatteredPower * (1 + distortionShare) / moments.Length;
        for (var t = 0; t < moments.Length; t++)
        {
            var signals = moments[t];
            var real = Waves.AsSpan(t * streamCount, streamCount);
            var imaginary = Waves.AsSpan(channel.WaveCount + (t * streamCount), streamCount);
            FloatSpans.Widen(real, signals.Real(ap));
            FloatSpans.Widen(imaginary, signals.Imaginary(ap));
            signals.MarkChanged(ap);
            var distortion = distortionShare * signals.Correlation(ap, ap).Real;
            signals.Noise[ap] = surfaceNoise + echoNoise + receiverNoise + distortion;
        }
    }

    /// <summary>
    /// Updates <see cref="ModeGradient"/> and <see cref="NoiseSensitivity"/> from an evaluated utility.
    /// </summary>
    public void Differentiate(FairUtility utility)
    {
        var real = _waveGradient.AsSpan(0, channel.WaveCount);
        var imaginary = _waveGradient.AsSpan(channel.WaveCount, channel.WaveCount);
        NoiseSensitivity = utility.Gradient(ap, distortionShare, real, imaginary) + MinNoiseSensitivity;

        // Scattered echoes are noise, of power |wave|^2 / moments.
        var slope = (float)(-2 * NoiseSensitivity * (1 + distortionShare) / utility.Signals.Length);
        FloatSpans.Multiply(Waves.AsSpan(_scatteredReal), slope, _waveGradient.AsSpan(_scatteredReal));
        FloatSpans.Multiply(Waves.AsSpan(_scatteredImaginary), slope, _waveGradient.AsSpan(_scatteredImaginary));
        channel.FromWaves(_waveGradient, ModeGradient);
    }
}
