using System.Numerics;
using Hil.Core.Surfaces;
using UnitsNet;

namespace Hil.SimulatedDevices.Controllers;

/// <summary>The hardware that a simulated controller stands for.</summary>
/// <param name="Levels">2 for PIN diodes, up to 65,536 for a DAC.</param>
public sealed record ControllerBoard(int Rows, int Columns, int Levels)
{
    private const long ListMemoryBits = 8L * 8 * 1024 * 1024;
    private const int MaxDefaultListCapacity = 4096;

    /// <summary>Patterns in the list memory. Default: 4096, or as many as fit in 8 MiB.</summary>
    public int ListCapacity { get; init; } = DefaultListCapacity((long)Rows * Columns * BitsFor(Levels));

    /// <summary>The board's own wait after a latch. Default: 10 microseconds.</summary>
    public TimeSpan Settling { get; init; } = TimeSpan.FromMicroseconds(10);

    /// <summary>The bias at the top level. Default: 1 V for two levels, and otherwise 10 V.</summary>
    public ElectricPotential FullScale { get; init; } = ElectricPotential.FromVolts(Levels == 2 ? 1 : 10);

    internal int Elements => Rows * Columns;

    internal int PatternBytes => ((Elements * BitsFor(Levels)) + 7) / 8;

    /// <summary>The levels with no gaps between them, most significant bit first.</summary>
    internal byte[] Pack(Pattern pattern)
    {
        var packed = new byte[PatternBytes];
        var width = BitsFor(Levels);
        for (var bit = 0; bit < Elements * width; bit++)
        {
            var level = pattern[bit / width];
            var value = (level >> (width - 1 - (bit % width))) & 1;
            packed[bit / 8] |= (byte)(value << (7 - (bit % 8)));
        }

        return packed;
    }

    internal Pattern Unpack(ReadOnlySpan<byte> packed)
    {
        var levels = new ushort[Elements];
        var width = BitsFor(Levels);
        var mask = (1 << width) - 1;
        for (var n = 0; n < levels.Length; n++)
        {
            // A level lies within a window of three bytes.
            var firstBit = n * width;
            var first = firstBit >> 3;
            var window = (packed[first] << 16) | (ByteAt(packed, first + 1) << 8) | ByteAt(packed, first + 2);
            var bitsAfterLevel = 24 - (firstBit & 7) - width;
            levels[n] = (ushort)((window >> bitsAfterLevel) & mask);
        }

        return new Pattern(levels);
    }

    private static int ByteAt(ReadOnlySpan<byte> packed, int index) => index < packed.Length ? packed[index] : 0;

    private static int DefaultListCapacity(long patternBits) =>
        (int)Math.Clamp(ListMemoryBits / Math.Max(1, patternBits), 1, MaxDefaultListCapacity);

    private static int BitsFor(int levels) => 32 - BitOperations.LeadingZeroCount((uint)levels - 1);
}
