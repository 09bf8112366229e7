using System.Buffers.Binary;

namespace Hil.SimulatedDevices.Serving;

/// <summary>One HiSLIP message. Its type says what the control code and the parameter mean.</summary>
internal readonly record struct HiSlipMessage(HiSlipMessageType Type, int Control, uint Parameter, byte[] Payload);

/// <summary>
/// Reads and writes the HiSLIP messages of one connection. A header is "HS", the type, the control code, four bytes of
/// parameter and eight of payload length, big-endian.
/// </summary>
internal sealed class HiSlipStream(Stream stream, int maxDataBytes)
{
    public const int HeaderSize = 16;

    private const int ParameterOffset = 4;
    private const int LengthOffset = 8;

    // A message that is not data may always be this long.
    private const int MaxControlBytes = 256;

    // The control code of a fatal error.
    private const int PoorlyFormedHeader = 1;

    private readonly Lock _writing = new();

    public HiSlipMessage Read()
    {
        var header = new byte[HeaderSize];
        stream.ReadExactly(header);
        var type = (HiSlipMessageType)header[2];
        var length = BinaryPrimitives.ReadUInt64BigEndian(header.AsSpan(LengthOffset));
        var isData = type is HiSlipMessageType.Data or HiSlipMessageType.DataEnd;
        var maxLength = Math.Max(maxDataBytes, isData ? 0 : MaxControlBytes);
        if (!header.AsSpan().StartsWith("HS"u8) || length > (ulong)maxLength)
        {
            Send(HiSlipMessageType.FatalError, PoorlyFormedHeader, payload: "Poorly formed header"u8);
            throw new InvalidDataException("Poorly formed header.");
        }

        var payload = new byte[length];
        stream.ReadExactly(payload);
        var parameter = BinaryPrimitives.ReadUInt32BigEndian(header.AsSpan(ParameterOffset));
        return new HiSlipMessage(type, header[3], parameter, payload);
    }

    public void Send(HiSlipMessageType type, int control = 0, uint parameter = 0, ReadOnlySpan<byte> payload = default)
    {
        var message = new byte[HeaderSize + payload.Length];
        "HS"u8.CopyTo(message);
        message[2] = (byte)type;
        message[3] = (byte)control;
        BinaryPrimitives.WriteUInt32BigEndian(message.AsSpan(ParameterOffset), parameter);
        BinaryPrimitives.WriteUInt64BigEndian(message.AsSpan(LengthOffset), (ulong)payload.Length);
        payload.CopyTo(message.AsSpan(HeaderSize));
        lock (_writing)
        {
            stream.Write(message);
        }
    }
}
