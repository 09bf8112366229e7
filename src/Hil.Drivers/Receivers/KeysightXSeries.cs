using System.Numerics;
using System.Runtime.InteropServices;
using Hil.Core.Channels;
using Hil.Core.Input;
using Hil.Drivers.Connections;
using Hil.Drivers.Controllers;
using Hil.Drivers.Scpi;
using static System.FormattableString;

namespace Hil.Drivers.Receivers;

/// <summary>
/// The driver for a Keysight X-series signal analyser in its IQ mode. A reading is the mean of a short capture, and a
/// list is one long capture that is cut up by time.
/// </summary>
internal sealed class KeysightXSeries(Connection connection, SafetyLimits limits)
    : ScpiReceiver(connection, limits),
        IIqListReceiver,
        IAttenuatingReceiver
{
    public const int MaxSamples = 4_000_000;

    // The output "sweeping" rises when the capture starts. "Measuring" would rise at arming, and so answer no pulse.
    private const string ListTrigger = "TRIG:WAV:SOUR EXT1;:TRIG:EXT1:SLOP POS;:TRIG1:OUTP HSWP;:TRIG1:OUTP:POL POS";

    private const string IntegrityQuery = "STAT:QUES:INT:COND?";
    private const int AdcOverRangeBit = 16;
    private const int BytesInSample = 2 * sizeof(float);

    /// <summary>The transfer of a sample at a megabyte a second, which is slow for a lab's network.</summary>
    private const double TransferSecondsPerSample = 8e-6;

    private const double AttenuationStepDb = 10;

    /// <summary>Some models go to 70 dB, and all to this.</summary>
    private const double MaxAttenuationDb = 50;

    // Samples are peak volts V across R = 50 ohms, so the power is |V|^2 / (2 R).
    private static readonly double VoltsToRootWatts = 1 / Math.Sqrt(2 * 50);

    private static readonly string[] ListTriggerSettings = ["TRIG:EXT1:SLOP", "TRIG1:OUTP", "TRIG1:OUTP:POL"];

    private static readonly string[] WaveformSettings =
    [
        "FREQ:CENT",
        "WAV:SRAT",
        "WAV:SWE:TIME",
        "WAV:AVER",
        "TRIG:WAV:SOUR",
        "FORM",
        "FORM:BORD",
        "INIT:CONT",
    ];

    private (int Samples, bool External) _acquisition;
    private TimedCapture? _armed;
    private double? _attenuationDb;

    public override ReceiverCapabilities Capabilities { get; } =
        new(Coherence.WithinCapture, HasSource: false, CanFollowList: true);

    private int SamplesPerReading =>
        (int)Math.Clamp(Math.Round(Tuning.SampleRate / Tuning.Bandwidth), 1, MaxSamples / 2);

    public Task<Complex[]> CaptureAsync(int samples, CancellationToken cancellationToken) =>
        MeasureAsync(
            "capturing samples",
            () => CaptureTime(CheckedCount(samples)),
            async (wire, token) =>
                ParseSamples(await AcquireAsync(wire, samples, "READ:WAV0?", token).ConfigureAwait(false), samples),
            cancellationToken
        );

    public ListPace PaceWith(ControllerCapabilities controller) =>
        TimedCapture.PaceWith(controller, Tuning.SampleRate, SamplesPerReading, MaxSamples);

    public ListPace CapturePaceWith(ControllerCapabilities controller, int samples) =>
        TimedCapture.PaceWith(controller, Tuning.SampleRate, samples, MaxSamples) with
        {
            SamplesKept = samples,
        };

    public async Task<double?> AttenuateAsync(CancellationToken cancellationToken)
    {
        var present = await MeasureAsync(
                "asking for its attenuation",
                () => TimeSpan.Zero,
                (wire, token) => wire.QueryNumberAsync("POW:ATT?", token),
                cancellationToken
            )
            .ConfigureAwait(false);
        if (present >= MaxAttenuationDb)
        {
            return null;
        }

        _attenuationDb = Math.Min(present + AttenuationStepDb, MaxAttenuationDb);
        await Connection
            .RunAsync(new Operation("raising its attenuation"), SendAttenuationAsync, cancellationToken)
            .ConfigureAwait(false);
        return _attenuationDb;
    }

    public Task ArmAsync(int count, ListPace pace, CancellationToken cancellationToken) =>
        MeasureAsync(
            "arming it for a list",
            () => TimeSpan.Zero,
            async (wire, token) =>
            {
                var capture = new TimedCapture(pace, count, Tuning.SampleRate);
                await PrepareAsync(wire, CheckedCount(capture.Samples), external: true, token).ConfigureAwait(false);
                await wire.SendAsync("ABOR;*CLS;:INIT:IMM;*OPC", token).ConfigureAwait(false);
                _armed = capture;
                return true;
            },
            cancellationToken
        );

    public Task<Complex[]?> CollectAsync(CancellationToken cancellationToken) =>
        CollectListAsync(() => Options.Timeout + CaptureTime(_armed?.Samples ?? 0), FetchListAsync, cancellationToken);

    protected override async Task<TimeSpan> SetUpAsync(Wire wire, Tuning tuning, CancellationToken cancellationToken)
    {
        _acquisition = default;
        _armed = null;
        await Saved.SaveAsync(wire, ["INST:SEL"], cancellationToken).ConfigureAwait(false);
        await wire.SendAndWaitAsync("ABOR;:INST:SEL BASIC", cancellationToken).ConfigureAwait(false);

        // Without NDEF, choosing a measurement presets its settings.
        var measurement = (await wire.QueryAsync("CONF?", cancellationToken).ConfigureAwait(false)).Trim('"');
        Saved.Add("CONF", $"CONF:{measurement}:NDEF");
        await wire.SendAndWaitAsync("CONF:WAV:NDEF", cancellationToken).ConfigureAwait(false);
        await Saved.SaveAsync(wire, WaveformSettings, cancellationToken).ConfigureAwait(false);
        await wire.SendAsync("INIT:CONT OFF;:WAV:AVER OFF", cancellationToken).ConfigureAwait(false);
        await wire.SendAsync(
                Invariant($"FREQ:CENT {tuning.Hertz};:WAV:SRAT {tuning.SampleRate};:FORM REAL,32;:FORM:BORD SWAP"),
                cancellationToken
            )
            .ConfigureAwait(false);
        await wire.VerifyAsync(
                "FREQ:CENT?",
                "frequency",
                tuning.Hertz,
                ReadBackTolerance.Frequency(tuning.Hertz),
                cancellationToken
            )
            .ConfigureAwait(false);
        await wire.VerifyAsync(
                "WAV:SRAT?",
                "sample rate",
                tuning.SampleRate,
                tuning.SampleRate * 1e-6,
                cancellationToken
            )
            .ConfigureAwait(false);
        await SendAttenuationAsync(wire, cancellationToken).ConfigureAwait(false);
        return Seconds(1 / tuning.Bandwidth);
    }

    protected override async Task<Complex> ReadAsync(Wire wire, CancellationToken cancellationToken)
    {
        var reply = await AcquireAsync(wire, SamplesPerReading, $"READ:WAV0?;:{IntegrityQuery}", cancellationToken)
            .ConfigureAwait(false);
        var (capture, integrity) = reply.SplitLast();
        var samples = ParseSamples(capture, SamplesPerReading);
        RequireNoOverload(integrity);
        return TimedCapture.Mean(samples).Magnitude;
    }

    protected override Task StopAsync(Wire wire, CancellationToken cancellationToken) =>
        wire.SendAsync("ABOR", cancellationToken);

    /// <summary>The attenuation is the user's until a capture has clipped.</summary>
    private async Task SendAttenuationAsync(Wire wire, CancellationToken cancellationToken)
    {
        if (_attenuationDb is { } db)
        {
            await Saved.SaveAsync(wire, ["POW:ATT"], cancellationToken).ConfigureAwait(false);
            await wire.SendAndWaitAsync(Invariant($"POW:ATT {db}"), cancellationToken).ConfigureAwait(false);
        }
    }

    private async Task<Complex[]?> FetchListAsync(Wire wire, CancellationToken cancellationToken)
    {
        if (_armed is not { } capture)
        {
            return null;
        }

        var allowed = Options.Timeout + (capture.Pace.Slices?[^1] ?? TimeSpan.Zero);
        if (!await wire.WaitForCompletionAsync(allowed, cancellationToken).ConfigureAwait(false))
        {
            return null;
        }

        var reply = await wire.FetchAsync("FETC:WAV0?", ReplyLimit(capture.Samples), cancellationToken)
            .ConfigureAwait(false);
        var samples = ParseSamples(reply, capture.Samples);
        if (capture.Pace.SamplesKept is null)
        {
            RequireNoOverload(await wire.QueryAsync(IntegrityQuery, cancellationToken).ConfigureAwait(false));
        }

        return capture.Cut(samples);
    }

    /// <summary>
    /// For means, which hide clipping. A caller that gets the samples sees it in them, and can attenuate and go on.
    /// </summary>
    private void RequireNoOverload(string integrity) =>
        RequireValid(
            (ScpiText.Integer(integrity) & AdcOverRangeBit) != 0 ? ReceiverFlags.Overloaded : ReceiverFlags.None
        );

    private static int ReplyLimit(int samples) => (BytesInSample * samples) + Wire.MaxLine;

    private int CheckedCount(int samples)
    {
        if (samples is not (>= 1 and <= MaxSamples))
        {
            throw new InputException(
                Invariant($"{Name}: a capture of {samples} samples was asked for; it must have 1 to {MaxSamples}.")
            );
        }

        return samples;
    }

    //| The time of a capture and its transfer.
    private TimeSpan CaptureTime(int samples) =>
        Seconds((samples / Tuning.SampleRate) + (samples * TransferSecondsPerSample));

    private async Task<ScpiReply> AcquireAsync(
        Wire wire,
        int samples,
        string query,
        CancellationToken cancellationToken
    )
    {
        _armed = null;
        await PrepareAsync(wire, samples, external: false, cancellationToken).ConfigureAwait(false);
        return await wire.FetchAsync(query, ReplyLimit(samples), cancellationToken).ConfigureAwait(false);
    }

    private async Task PrepareAsync(Wire wire, int samples, bool external, CancellationToken cancellationToken)
    {
        if (_acquisition != (samples, external))
        {
            _acquisition = default;
            await Saved.SaveAsync(wire, external ? ListTriggerSettings : [], cancellationToken).ConfigureAwait(false);
            var trigger = external ? ListTrigger : "TRIG:WAV:SOUR IMM";
            // A quarter of a sample over, so that it makes no difference which way the analyser rounds.
            await wire.SendAsync(
                    Invariant($"ABOR;:WAV:SWE:TIME {(samples + 0.25) / Tuning.SampleRate};:{trigger}"),
                    cancellationToken
                )
                .ConfigureAwait(false);
            _acquisition = (samples, external);
        }
    }

    private Complex[] ParseSamples(ScpiReply reply, int count)
    {
        if (reply.Block.Length < BytesInSample * count)
        {
            throw new InvalidDataException(
                Invariant($"it sent {reply.Block.Length / BytesInSample} samples, where {count} should be")
            );
        }

        var samples = new Complex[count];
        reply.CopyFloats(sizeof(float), VoltsToRootWatts, MemoryMarshal.Cast<Complex, double>(samples.AsSpan()));
        return Finite(Options.SwapIq ? Array.ConvertAll(samples, z => new Complex(z.Imaginary, z.Real)) : samples);
    }
}
