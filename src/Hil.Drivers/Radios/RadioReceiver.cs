using System.Numerics;
using Hil.Core.Channels;
using Hil.Core.Input;
using Hil.Drivers.Bridges;
using Hil.Drivers.Connections;
using Hil.Drivers.Receivers;
using static System.FormattableString;

namespace Hil.Drivers.Radios;

/// <summary>
/// A software radio as a receiver. A reading is the tone's amplitude in one capture, with its phase against the second
/// channel if there is one. Every request carries its frequency and gain, and gets only samples taken after it.
/// </summary>
internal sealed class RadioReceiver(Connection connection, BridgeHandshake handshake)
    : RadioDevice(connection, handshake),
        IIqReceiver,
        IRawSampleReceiver
{
    // In samples.
    private const int ShortestReading = 1024;
    private const int LongestReading = 1 << 21;
    private const int LongestCapture = 4_000_000;
    private const int Attempts = 8;

    /// <summary>Several times the longest block of readings, with its repeats.</summary>
    private const int MostCapturesKept = 1024;

    private readonly ToneMeter _meter = new(connection.Options);
    private readonly DcOffsetFilter _dcOffset = new();
    private readonly Queue<RawCapture> _kept = new();
    private ReceiverSettings? _settings;
    private string? _instanceAtLastReading;

    public ReceiverCapabilities Capabilities =>
        new(HasReference ? Coherence.Throughout : Coherence.WithinCapture, HasSource: false, CanFollowList: false)
        {
            ReadsFullScale = !HasScale,
        };

    public override string Setting => Invariant($"a gain of {GainDb} dB");

    private bool HasReference => Description.Channels > 1;

    private double GainDb => Options.Radio.GainDb ?? 0;

    /// <summary>The amplitude of full scale, in root watts where that is known.</summary>
    private double Scale => Math.Sqrt((double)(Options.Radio.FullScale?.Watts ?? 1));

    private ReceiverSettings Settings =>
        _settings ?? throw new InvalidOperationException($"{Name} must be configured before its first reading.");

    public override void Check(ReceiverSettings settings)
    {
        RequireRate(settings);
        if (SampleRate / settings.Bandwidth.Hertz > LongestReading)
        {
            throw new InputException(
                Invariant($"{Name}: the bandwidth is {settings.Bandwidth.Hertz} Hz; at this sample rate ")
                    + Invariant($"it must be at least {Math.Ceiling(SampleRate / LongestReading)} Hz.")
            );
        }
    }

    public Task ConfigureAsync(ReceiverSettings settings, CancellationToken cancellationToken)
    {
        Check(settings);
        _settings = settings;
        _dcOffset.Forget();
        return Task.CompletedTask;
    }

    public async Task<Complex> ReadAsync(CancellationToken cancellationToken)
    {
        var wanted = (uint)Math.Max(ShortestReading, Math.Ceiling(SampleRate / Settings.Bandwidth.Hertz));
        var length = (int)BitOperations.RoundUpToPowerOf2(wanted);
        var hertz = Settings.Frequency.Hertz - (ToneMeter.Offset * SampleRate);
        for (var attempt = 0; attempt < Attempts; attempt++)
        {
            var capture = await FetchAsync(hertz, length, cancellationToken).ConfigureAwait(false);
            RequireSamePhase();
            var signal = Decode(capture, 0);
            var reference = HasReference ? Decode(capture, 1) : null;
            if (_meter.Read(signal, reference) is { } amplitude)
            {
                var reading = amplitude * Scale;
                Keep(capture with { Reading = reading });
                return reading;
            }
        }

        throw new DeviceException(
            Name,
            Invariant(
                $"the tone's level or phase jumped within each of {Attempts} captures, as when samples are lost."
            ),
            cure: "Lower the sample rate, or widen the bandwidth if the oscillators wander."
        );
    }

    public async Task<Complex[]> CaptureAsync(int samples, CancellationToken cancellationToken)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(samples);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(samples, LongestCapture);
        var capture = await FetchAsync(Settings.Frequency.Hertz, samples, cancellationToken).ConfigureAwait(false);
        Keep(capture);
        var signal = Decode(capture, 0);
        _dcOffset.RemoveFrom(signal);
        var scale = Scale;
        return Array.ConvertAll(signal, z => z * scale);
    }

    public IReadOnlyList<RawCapture> TakeCaptures()
    {
        RawCapture[] captures = [.. _kept];
        _kept.Clear();
        return captures;
    }

    protected override Task RestoreAsync(Wire wire, CancellationToken cancellationToken)
    {
        _dcOffset.Forget();
        return Task.CompletedTask;
    }

    private async Task<RawCapture> FetchAsync(double hertz, int length, CancellationToken cancellationToken)
    {
        var request = new
        {
            hertz,
            GainDb,
            length,
        };
        var samples = await RunAsync(
                "capturing samples",
                (wire, token) => wire.CallAsync<byte[]>("capture", request, token),
                cancellationToken
            )
            .ConfigureAwait(false);
        return new RawCapture(samples, Description.Channels, hertz, SampleRate, GainDb, Options.Clock.GetUtcNow());
    }

    private Complex[] Decode(RawCapture capture, int channel)
    {
        var samples = capture.Decode(channel, Options.SwapIq);
        if (!Array.TrueForAll(samples, Complex.IsFinite))
        {
            throw new DeviceException(Name, "its flowgraph gives samples that are not numbers.");
        }

        return samples;
    }

    /// <summary>A radio that has been started again may have another phase between its channels.</summary>
    private void RequireSamePhase()
    {
        var before = _instanceAtLastReading ?? Instance;
        _instanceAtLastReading = Instance;
        if (HasReference && before != Instance)
        {
            throw new DeviceException(
                Name,
                "its bridge has restarted, so the phase between its channels may have changed.",
                cure: "Go on with hil resume, which measures the change."
            );
        }
    }

    private void Keep(RawCapture capture)
    {
        if (Options.Radio.KeepIq)
        {
            _kept.Enqueue(capture);
        }

        if (_kept.Count > MostCapturesKept)
        {
            _kept.Dequeue();
        }
    }
}
