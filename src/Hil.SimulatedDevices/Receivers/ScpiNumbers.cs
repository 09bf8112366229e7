using System.Buffers.Binary;

namespace Hil.SimulatedDevices.Receivers;

/// <summary>Numbers as an instrument sends them.</summary>
internal static class ScpiNumbers
{
    private const double NotANumber = 9.91e37;
    private const double Infinity = 9.9e37;

    /// <summary>The value, or SCPI's stand-in for one that is not finite.</summary>
    public static double ToFinite(double value)
    {
        if (double.IsFinite(value))
        {
            return value;
        }

        return double.IsNaN(value) ? NotANumber : Math.CopySign(Infinity, value);
    }

    /// <summary>The values, times the scale, as IEEE 754 numbers of 32 or 64 bits.</summary>
    public static byte[] ToBinary(ReadOnlySpan<double> values, double scale, int bits, bool littleEndian)
    {
        var size = bits / 8;
        var bytes = new byte[values.Length * size];
        for (var i = 0; i < values.Length; i++)
        {
            var value = ToFinite(values[i] * scale);
            var place = bytes.AsSpan(i * size, size);
            if (size == sizeof(float))
            {
                BinaryPrimitives.WriteSingleLittleEndian(place, (float)value);
            }
            else
            {
                BinaryPrimitives.WriteDoubleLittleEndian(place, value);
            }

            if (!littleEndian)
            {
                place.Reverse();
            }
        }

        return bytes;
    }
}
