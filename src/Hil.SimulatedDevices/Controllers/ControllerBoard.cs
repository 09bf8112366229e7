using System.Numerics;
using Hil.Core.Surfaces;
using UnitsNet;

namespace Hil.SimulatedDevices.Controllers;

/// <summary>The hardware that a simulated controller stands for.</summary>
/// <param name="Levels">2 for PIN diodes, up to 65,536 for a DAC.</param>
public sealed record ControllerBoard(int Rows, int Columns, int Levels)
{
    /// <summary>Patterns in the list memory. Default: 4096, or as many as fit in 8 MiB.</summary>
    public int ListCapacity { get; init; } =
        (int)Math.Clamp((8L << 23) / Math.Max(1, (long)Rows * Columns * BitsFor(Levels)), 1, 4096);

    /// <summary>The board's own wait after a latch. Default: 10 microseconds.</summary>
    public TimeSpan Settling { get; init; } = TimeSpan.FromMicroseconds(10);

    /// <summary>The bias at the top level. Default: 1 V for two levels, and otherwise 10 V.</summary>
    public ElectricPotential FullScale { get; init; } = ElectricPotential.FromVolts(Levels == 2 ? 1 : 10);

    internal int Elements => Rows * Columns;

    internal int PatternBytes => ((Elements * BitsFor(Levels)) + 7) / 8;

    internal byte[] Pack(Pattern pattern)
    {
        var packed = new byte[PatternBytes];
        var width = BitsFor(Levels);
        for (var bit = 0; bit < Elements * width; bit++)
        {
            packed[bit / 8] |= (byte)(((pattern[bit / width] >> (width - 1 - (bit % width))) & 1) << (7 - (bit % 8)));
        }

        return packed;
    }

    internal Pattern Unpack(ReadOnlySpan<byte> packed)
    {
        var levels = new ushort[Elements];
        var width = BitsFor(Levels);
        for (int n = 0, bit = 0; n < levels.Length; n++, bit += width)
        {
            // A level lies within three bytes.
            var at = bit >> 3;
            var window =
                (packed[at] << 16)
                | (at + 1 < packed.Length ? packed[at + 1] << 8 : 0)
                | (at + 2 < packed.Length ? packed[at + 2] : 0);
            levels[n] = (ushort)((window >> (24 - (bit & 7) - width)) & ((1 << width) - 1));
        }

        return new Pattern(levels);
    }

    private static int BitsFor(int levels) => 32 - BitOperations.LeadingZeroCount((uint)levels - 1);
}
