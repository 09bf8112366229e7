using System.Numerics;
using Hil.Core.Randomness;
using MathNet.Numerics;
using MathNet.Numerics.IntegralTransforms;

namespace Hil.Core.Pilots;

/// <summary>
/// What every stream sends, over and over: one multicarrier symbol whose subcarriers hold orthogonal pilots and known
/// QPSK data.
/// </summary>
/// <remarks>
/// Because the frame repeats, a capture may start anywhere and any delay is a linear phase across the subcarriers.
/// Stream s sends Walsh code s, <see cref="Repeats"/> times, under a common scrambler. The pilots sit on shuffled
/// subcarriers: evenly spaced ones would leave the delay ambiguous.
/// </remarks>
public sealed class PilotFrame
{
    /// <summary>The most streams that one frame keeps apart.</summary>
    public const int MaxStreams = 1024;

    /// <summary>The share of the sampled band that the frame fills.</summary>
    internal const double OccupiedShare = 0.75;

    private const int MinCodeLength = 128;
    private const int Repeats = 8;
    private const int SamplesPerPilot = 4;
    private const int StreamsPerByte = 4;

    private static readonly Complex[] Qpsk =
    [
        .. new Complex[] { new(1, 1), new(-1, 1), new(-1, -1), new(1, -1) }.Select(z => z / Math.Sqrt(2)),
    ];

    private readonly byte[][] _data;

    /// <summary>Builds the frame for this many streams. The same count always gives the same frame.</summary>
    public PilotFrame(int streamCount)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(streamCount);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(streamCount, MaxStreams);
        StreamCount = streamCount;
        CodeLength = PilotsFor(streamCount) / Repeats;

        // The seeds are part of the format: a frame exported for a generator must still match in later releases.
        var layout = SeededRandom.Create(0, "frame layout");
        var subcarriers = Enumerable.Range(-Occupied / 2, Occupied).SelectPermutation(layout).ToArray();
        PilotSubcarriers = subcarriers[..PilotCount];
        DataSubcarriers = subcarriers[PilotCount..];
        Scrambler = [.. PilotSubcarriers.Select(_ => Qpsk[layout.Next(4)])];
        _data =
        [
            .. Enumerable
                .Range(0, streamCount)
                .Select(s => SeededRandom.Create(0, "frame data", s))
                .Select(random => DataSubcarriers.Select(_ => (byte)random.Next(4)).ToArray()),
        ];
    }

    /// <summary>The number of streams, each with a pilot code of its own.</summary>
    public int StreamCount { get; }

    /// <summary>Samples in one frame.</summary>
    public int Length => SamplesPerPilot * PilotCount;

    internal int CodeLength { get; }

    internal int PilotCount => Repeats * CodeLength;

    /// <summary>Subcarriers in use: the middle three quarters, which an analyser's filter passes flat.</summary>
    internal int Occupied => 3 * PilotCount;

    /// <summary>Signed, in cycles a frame. Pilot p carries chip p mod <see cref="CodeLength"/>.</summary>
    internal int[] PilotSubcarriers { get; }

    internal int[] DataSubcarriers { get; }

    internal Complex[] Scrambler { get; }

    /// <summary>The data of four streams in each byte, the first in the lowest two bits.</summary>
    private byte[][] PackedData => field ??= [.. _data.Chunk(StreamsPerByte).Select(Pack)];

    /// <summary>One frame of one stream, with unit mean power.</summary>
    public Complex[] Waveform(int stream)
    {
        var gains = new Complex[StreamCount];
        gains[stream] = 1;
        return Superpose(gains, 0);
    }

    internal static int LengthFor(int streamCount) => SamplesPerPilot * PilotsFor(streamCount);

    internal static int PilotsFor(int streamCount) =>
        Repeats * Math.Max(MinCodeLength, (int)BitOperations.RoundUpToPowerOf2((uint)streamCount));

    internal Complex[] DataSymbols(int stream) => Array.ConvertAll(_data[stream], symbol => Qpsk[symbol]);

    /// <summary>
    /// One frame of all streams added with these gains, late by a number of samples that need not be whole.
    /// </summary>
    internal Complex[] Superpose(ReadOnlySpan<Complex> gains, double delay)
    {
        var chips = new Complex[CodeLength];
        gains.CopyTo(chips);
        WalshTransform.Apply(chips);

        var data = SumData(gains);

        var spectrum = new Complex[Length];
        for (var p = 0; p < PilotCount; p++)
        {
            Place(PilotSubcarriers[p], Scrambler[p] * chips[p % CodeLength]);
        }

        for (var i = 0; i < data.Length; i++)
        {
            Place(DataSubcarriers[i], data[i]);
        }

        Fourier.Inverse(spectrum, FourierOptions.NoScaling);
        return spectrum;

        void Place(int subcarrier, Complex value) =>
            spectrum[Bin(subcarrier)] = value * Advance(subcarrier, -delay) / Math.Sqrt(Occupied);
    }

    /// <summary>
    /// The data subcarriers of all streams together. Four streams at a time are looked up in a table of their sums.
    /// </summary>
    private Complex[] SumData(ReadOnlySpan<Complex> gains)
    {
        var data = new Complex[DataSubcarriers.Length];
        var sums = new Complex[1 << (2 * StreamsPerByte)];
        foreach (var (group, symbols) in PackedData.Index())
        {
            Array.Clear(sums);
            for (var s = group * StreamsPerByte; s < Math.Min(StreamCount, (group + 1) * StreamsPerByte); s++)
            {
                var entriesSoFar = 1 << (2 * (s % StreamsPerByte));
                for (var entry = (Qpsk.Length * entriesSoFar) - 1; entry >= 0; entry--)
                {
                    sums[entry] = sums[entry % entriesSoFar] + (gains[s] * Qpsk[entry / entriesSoFar]);
                }
            }

            for (var i = 0; i < data.Length; i++)
            {
                data[i] += sums[symbols[i]];
            }
        }

        return data;
    }

    private static byte[] Pack(byte[][] streams)
    {
        var packed = new byte[streams[0].Length];
        foreach (var (place, symbols) in streams.Index())
        {
            for (var i = 0; i < packed.Length; i++)
            {
                packed[i] |= (byte)(symbols[i] << (2 * place));
            }
        }

        return packed;
    }

    /// <summary>The FFT index of a signed subcarrier. The length is a power of two.</summary>
    internal int Bin(int subcarrier) => subcarrier & (Length - 1);

    /// <summary>The factor that moves a subcarrier earlier by a number of samples.</summary>
    internal Complex Advance(int subcarrier, double samples)
    {
        var (sin, cos) = double.SinCosPi(2 * subcarrier * samples / Length);
        return new Complex(cos, sin);
    }
}
