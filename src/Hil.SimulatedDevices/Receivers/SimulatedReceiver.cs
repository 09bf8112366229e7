using System.Buffers.Binary;
using System.Numerics;
using System.Runtime.InteropServices;
using Hil.SimulatedDevices.Physics;
using Hil.SimulatedDevices.Scpi;
using UnitsNet;

namespace Hil.SimulatedDevices.Receivers;

/// <summary>
/// An instrument whose readings come from an <see cref="IRadioPort"/>. <see cref="ReceiverTwins"/> makes them.
/// </summary>
public abstract class SimulatedReceiver : ScpiDevice
{
    // What leaks from a source that is switched off.
    private const double OffWatts = 1e-18;

    private readonly Dictionary<string, Action> _stateFiles = [];

    private protected SimulatedReceiver(IRadioPort port) => Port = port;

    /// <summary>Default: 1.1 THz, so that any twin serves any scenario.</summary>
    public Frequency HighestFrequency { get; set; } = Frequency.FromTerahertz(1.1);

    /// <summary>It drives the illuminating antenna itself, and measures S21.</summary>
    public virtual bool HasSource => false;

    /// <summary>What its own source puts out now: null while that is off, and for a receiver without one.</summary>
    public Power? SourcePower
    {
        get
        {
            lock (Gate)
            {
                return SourceDbm is { } dbm ? Power.FromWatts(Watts(dbm)) : null;
            }
        }
    }

    internal HardwareConditions Conditions { get; set; }

    internal FaultInjector Faults { get; set; } = new(new ReceiverFaults(), new Random(0));

    /// <summary>The one S-parameter that passes through the surface. Default: whichever is measured.</summary>
    internal string? WiredParameter { get; set; }

    /// <summary>What the cables do to a reading, and error correction takes out again.</summary>
    internal Complex Tracking { get; set; } = 1;

    /// <summary>The most that its source has put out since this was last set.</summary>
    internal double HighestDbmSent { get; set; } = double.NegativeInfinity;

    private protected virtual double? SourceDbm => null;

    private protected IRadioPort Port { get; }

    private protected static double Dbm(Complex sample) => (20 * Math.Log10(Math.Max(sample.Magnitude, 1e-15))) + 30;

    private protected static ReadOnlySpan<double> Interleaved(ReadOnlySpan<Complex> points) =>
        MemoryMarshal.Cast<Complex, double>(points);

    private protected Setting<double> FrequencySetting(string pattern) =>
        Setting(pattern, 1e9, call => call.Expect(1).Number(0, 9e3, HighestFrequency.Hertz), FormatReal);

    private protected override void AfterCommand() => NoteSent(SourceDbm);

    private protected void NoteSent(double? dbm) =>
        HighestDbmSent = Math.Max(HighestDbmSent, dbm ?? double.NegativeInfinity);

    private protected void StoreState(string file) => _stateFiles[file] = SaveSettings();

    private protected bool TryRecallState(string file)
    {
        var recall = _stateFiles.GetValueOrDefault(file);
        recall?.Invoke();
        return recall is not null;
    }

    private protected void RecallState(string file)
    {
        if (!TryRecallState(file))
        {
            throw new ScpiException(ScpiError.FileNotFound);
        }
    }

    private protected Complex Transmission(double hertz, double sinceLatch = double.PositiveInfinity)
    {
        NoteSent(SourceDbm);
        return Faults.Reading(Port.Transmission(hertz, SourceDbm is { } dbm ? Watts(dbm) : OffWatts, sinceLatch));
    }

    /// <summary>What a trace of this parameter shows of a transmission through the surface.</summary>
    private protected Complex Shown(Complex transmission, string parameter, bool isCorrected)
    {
        var isWired = WiredParameter is null || WiredParameter == parameter;
        var value = isWired ? transmission : Complex.Zero;
        return isCorrected || Tracking == 1 ? value : value * Tracking;
    }

    /// <summary>A capture of its own, long after the last latch.</summary>
    private protected Complex[] Capture(int count, double hertz, double sampleRate)
    {
        var samples = new Complex[count];
        Port.Receive(samples, hertz, sampleRate, 0, double.PositiveInfinity);
        return samples;
    }

    /// <summary>Adds the FORMat commands, and gives the way to reply with numbers as they say.</summary>
    /// <param name="bareReal">The bits of <c>REAL</c> without a length.</param>
    private protected NumberWriter AddFormats(string pattern, int bareReal, bool swapped)
    {
        var order = swapped
            ? ChoiceSetting("FORMat:BORDer", "SWAPped", "NORMal")
            : ChoiceSetting("FORMat:BORDer", "NORMal", "SWAPped");
        var bits = Setting(
            pattern,
            0,
            call => ReadBits(call, bareReal),
            value => $"{(value == 0 ? "ASC" : "REAL")},{FormatInteger(value)}"
        );
        return (call, values, scale) =>
        {
            if (bits == 0)
            {
                call.Reply(string.Join(',', values.ToArray().Select(value => FormatReal(Sendable(value * scale)))));
            }
            else
            {
                call.ReplyBlock(Binary(values, scale, bits / 8, order == "SWAP"));
            }
        };
    }

    /// <summary>Adds a spectrum analyser's amplitude unit, and gives the level of a sample in it.</summary>
    private protected Func<Complex, double> AddPowerUnit()
    {
        const double DbmvAtZeroDbm = 46.9897;
        var unit = ChoiceSetting("UNIT:POWer", "DBM", "DBMV");
        return sample => Dbm(sample) + (unit == "DBMV" ? DbmvAtZeroDbm : 0);
    }

    // 0 stands for text.
    private static int ReadBits(ScpiCall call, int bareReal)
    {
        if (call.Expect(1, 2).Choice(0, "ASCii", "REAL") == "ASC")
        {
            return 0;
        }

        var bits = call.Parameters.Count == 1 ? bareReal : (int)call.Integer(1, 0, 64);
        if (bits is not (32 or 64))
        {
            throw new ScpiException(ScpiError.IllegalValue);
        }

        return bits;
    }

    private static double Watts(double dbm) => Math.Pow(10, (dbm - 30) / 10);

    private static double Sendable(double value)
    {
        if (double.IsFinite(value))
        {
            return value;
        }

        return double.IsNaN(value) ? 9.91e37 : Math.CopySign(9.9e37, value);
    }

    private static byte[] Binary(ReadOnlySpan<double> values, double scale, int size, bool littleEndian)
    {
        var bytes = new byte[values.Length * size];
        for (var i = 0; i < values.Length; i++)
        {
            var place = bytes.AsSpan(i * size, size);
            if (size == 4)
            {
                BinaryPrimitives.WriteSingleLittleEndian(place, (float)Sendable(values[i] * scale));
            }
            else
            {
                BinaryPrimitives.WriteDoubleLittleEndian(place, Sendable(values[i] * scale));
            }

            if (!littleEndian)
            {
                place.Reverse();
            }
        }

        return bytes;
    }

    private protected delegate void NumberWriter(ScpiCall call, ReadOnlySpan<double> values, double scale = 1);
}
