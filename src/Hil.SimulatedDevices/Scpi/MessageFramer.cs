using System.Runtime.InteropServices;

namespace Hil.SimulatedDevices.Scpi;

/// <summary>Cuts one connection's bytes into messages, at each LF that is not inside a block.</summary>
internal sealed class MessageFramer(ScpiDevice device, Client client)
{
    private const int LongestText = 1 << 16;

    private readonly List<byte> _message = [];
    private State _state;
    private byte _quote;
    private int _digits;
    private int _remaining;
    private int _payloadBytes;
    private long _lastHeard;
    private uint _boots;

    private enum State
    {
        Text,
        BlockWidth,
        BlockLength,
        Payload,
        Discarding,
    }

    public void Take(ReadOnlySpan<byte> bytes, bool end)
    {
        if (
            _boots != device.Boots
            || (
                _state is not (State.Text or State.Discarding)
                && device.Clock.GetElapsedTime(_lastHeard) > device.LongestGapInBlock
            )
        )
        {
            Drop(_boots == device.Boots ? ScpiError.InvalidBlock : 0, State.Text);
            _boots = device.Boots;
        }

        while (!bytes.IsEmpty)
        {
            var count = _state == State.Payload ? Math.Min(_remaining, bytes.Length) : 1;
            if (_state == State.Payload)
            {
                _message.AddRange(bytes[..count]);
                _state = (_remaining -= count) == 0 ? State.Text : State.Payload;
                device.Heard();
            }
            else
            {
                Take(bytes[0]);
            }

            bytes = bytes[count..];
        }

        if (end && _state == State.Payload)
        {
            Drop(ScpiError.InvalidBlock, State.Text);
        }
        else if (end && (_message.Count > 0 || _state != State.Text))
        {
            Take((byte)'\n');
        }

        _lastHeard = device.Clock.GetTimestamp();
    }

    private void Take(byte next)
    {
        if (next == '\n')
        {
            var message = _message.ToArray();
            Drop(0, State.Text);
            if (device.Execute(message, client.Gone) is { } reply)
            {
                client.Send(reply);
            }
        }
        else if (_state != State.Discarding)
        {
            var atParameter = CollectionsMarshal.AsSpan(_message) is [.., (byte)' ' or (byte)',' or (byte)'\t'];
            _message.Add(next);
            Advance(next, atParameter);
            if (_message.Count - _payloadBytes > LongestText || _payloadBytes > device.LargestBlock)
            {
                Drop(
                    _payloadBytes > device.LargestBlock ? ScpiError.InvalidBlock : ScpiError.InputOverrun,
                    State.Discarding
                );
            }
        }
    }

    private void Advance(byte next, bool atParameter)
    {
        var digit = next - '0';
        switch (_state)
        {
            case State.Text when _quote != 0:
                _quote = next == _quote ? (byte)0 : _quote;
                break;
            case State.Text when atParameter:
                _quote = next is (byte)'"' or (byte)'\'' ? next : (byte)0;
                _state = next == '#' ? State.BlockWidth : State.Text;
                break;
            case State.BlockWidth when digit is >= 1 and <= 9:
                _digits = digit;
                _remaining = 0;
                _state = State.BlockLength;
                break;
            case State.BlockLength when digit is >= 0 and <= 9:
                _remaining = (10 * _remaining) + digit;
                if (--_digits == 0)
                {
                    _state = _remaining == 0 ? State.Text : State.Payload;
                    _payloadBytes = _payloadBytes + _remaining;
                }

                break;
            default:
                _state = State.Text;
                break;
        }
    }

    private void Drop(int error, State next)
    {
        _message.Clear();
        _state = next;
        _quote = 0;
        _payloadBytes = 0;
        if (error != 0)
        {
            device.Report(error);
        }
    }
}
