using System.Numerics;
using System.Runtime.InteropServices;
using Hil.SimulatedDevices.Scpi;

namespace Hil.SimulatedDevices.Receivers;

// The data formats and amplitude units in which a receiver replies.
public abstract partial class SimulatedReceiver
{
    /// <summary>A smaller magnitude is shown as this, so that its logarithm is finite.</summary>
    private protected const double SmallestMagnitude = 1e-15;

    // The length of a number in the ASCii format.
    private const int AsciiBits = 0;

    // 1 mW across 50 ohms is 223.6 mV RMS.
    private const double DbmvAtZeroDbm = 46.9897;

    /// <summary>Replies with the values, times the scale, in the data format that is set.</summary>
    private protected delegate void NumberWriter(ScpiCall call, ReadOnlySpan<double> values, double scale = 1);

    /// <summary>The level of a sample whose squared magnitude is in watts.</summary>
    private protected static double SampleDbm(Complex sample) =>
        (20 * Math.Log10(Math.Max(sample.Magnitude, SmallestMagnitude))) + 30;

    /// <summary>The real and imaginary part of each point in turn.</summary>
    private protected static ReadOnlySpan<double> Interleaved(ReadOnlySpan<Complex> points) =>
        MemoryMarshal.Cast<Complex, double>(points);

    /// <summary>Adds the FORMat commands, and returns the writer that obeys them.</summary>
    /// <param name="defaultRealBits">The bits of <c>REAL</c> without a length.</param>
    /// <param name="swapped">The preset byte order is little-endian.</param>
    private protected NumberWriter AddFormatCommands(string pattern, int defaultRealBits, bool swapped)
    {
        var order = ChoiceSetting("FORMat:BORDer", swapped ? ["SWAPped", "NORMal"] : ["NORMal", "SWAPped"]);
        var bits = Setting(pattern, AsciiBits, call => ReadBits(call, defaultRealBits), FormatBits);
        return (call, values, scale) =>
        {
            if (bits == AsciiBits)
            {
                var texts = values.ToArray().Select(value => FormatReal(ScpiNumbers.ToFinite(value * scale)));
                call.Reply(string.Join(',', texts));
            }
            else
            {
                call.ReplyBlock(ScpiNumbers.ToBinary(values, scale, bits, littleEndian: order == "SWAP"));
            }
        };
    }

    /// <summary>Adds a spectrum analyser's amplitude unit, and returns the level of a sample in it.</summary>
    private protected Func<Complex, double> AddPowerUnit()
    {
        var unit = ChoiceSetting("UNIT:POWer", "DBM", "DBMV");
        return sample => SampleDbm(sample) + (unit == "DBMV" ? DbmvAtZeroDbm : 0);
    }

    private static int ReadBits(ScpiCall call, int defaultRealBits)
    {
        if (call.Expect(1, 2).Choice(0, "ASCii", "REAL") == "ASC")
        {
            return AsciiBits;
        }

        var bits = call.Parameters.Count == 1 ? defaultRealBits : (int)call.Integer(1, 0, 64);
        ScpiException.ThrowIf(bits is not (32 or 64), ScpiError.IllegalValue);
        return bits;
    }

    private string FormatBits(int bits) => $"{(bits == AsciiBits ? "ASC" : "REAL")},{FormatInteger(bits)}";
}
