using System.Runtime.InteropServices;

namespace Hil.SimulatedDevices.Scpi;

/// <summary>Cuts one connection's bytes into messages, at each LF that is not inside a block.</summary>
internal sealed class MessageFramer(ScpiDevice device, Client client)
{
    private const int MaxTextBytes = 1 << 16;

    private readonly List<byte> _message = [];
    private State _state;
    private byte? _openQuote;
    private int _lengthDigitsLeft;
    private int _blockBytesLeft;
    private int _payloadBytes;
    private long _lastReceived;
    private uint _bootCount;

    // A block is '#', one digit for the width of the length, the length, and the payload.
    private enum State
    {
        Text,
        BlockWidth,
        BlockLength,
        Payload,
        Discarding,
    }

    private bool IsInBlock => _state is State.BlockWidth or State.BlockLength or State.Payload;

    public void Receive(ReadOnlySpan<byte> bytes, bool end)
    {
        DropStaleInput();
        while (!bytes.IsEmpty)
        {
            if (_state == State.Payload)
            {
                var count = Math.Min(_blockBytesLeft, bytes.Length);
                AddPayload(bytes[..count]);
                bytes = bytes[count..];
            }
            else
            {
                Add(bytes[0]);
                bytes = bytes[1..];
            }
        }

        if (end)
        {
            HandleEndMark();
        }

        _lastReceived = device.Clock.GetTimestamp();
    }

    /// <summary>A half message outlives neither a reset nor a long pause inside a block.</summary>
    private void DropStaleInput()
    {
        if (_bootCount != device.BootCount)
        {
            Restart(State.Text);
            _bootCount = device.BootCount;
        }
        else if (IsInBlock && device.Clock.GetElapsedTime(_lastReceived) > device.LongestGapInBlock)
        {
            Reject(ScpiError.InvalidBlock, State.Text);
        }
    }

    private void HandleEndMark()
    {
        if (_state == State.Payload)
        {
            Reject(ScpiError.InvalidBlock, State.Text);
        }
        else if (_message.Count > 0 || _state != State.Text)
        {
            ExecuteMessage();
        }
    }

    private void AddPayload(ReadOnlySpan<byte> bytes)
    {
        _message.AddRange(bytes);
        _blockBytesLeft -= bytes.Length;
        _state = _blockBytesLeft == 0 ? State.Text : State.Payload;
        device.OnActivity();
    }

    private void Add(byte next)
    {
        if (next == '\n')
        {
            ExecuteMessage();
            return;
        }

        if (_state == State.Discarding)
        {
            return;
        }

        var startsParameter = CollectionsMarshal.AsSpan(_message) is [.., (byte)' ' or (byte)',' or (byte)'\t'];
        _message.Add(next);
        Advance(next, startsParameter);
        if (_payloadBytes > device.LargestBlock)
        {
            Reject(ScpiError.InvalidBlock, State.Discarding);
        }
        else if (_message.Count - _payloadBytes > MaxTextBytes)
        {
            Reject(ScpiError.InputOverrun, State.Discarding);
        }
    }

    private void Advance(byte next, bool startsParameter)
    {
        var digit = next - '0';
        switch (_state)
        {
            case State.Text when _openQuote is not null:
                _openQuote = next == _openQuote ? null : _openQuote;
                break;
            case State.Text when startsParameter:
                _openQuote = next is (byte)'"' or (byte)'\'' ? next : null;
                _state = next == '#' ? State.BlockWidth : State.Text;
                break;
            case State.BlockWidth when digit is >= 1 and <= 9:
                _lengthDigitsLeft = digit;
                _blockBytesLeft = 0;
                _state = State.BlockLength;
                break;
            case State.BlockLength when digit is >= 0 and <= 9:
                AddLengthDigit(digit);
                break;
            default:
                _state = State.Text;
                break;
        }
    }

    private void AddLengthDigit(int digit)
    {
        _blockBytesLeft = (10 * _blockBytesLeft) + digit;
        _lengthDigitsLeft--;
        if (_lengthDigitsLeft == 0)
        {
            _state = _blockBytesLeft == 0 ? State.Text : State.Payload;
            _payloadBytes += _blockBytesLeft;
        }
    }

    private void ExecuteMessage()
    {
        var message = _message.ToArray();
        Restart(State.Text);
        if (device.Execute(message, client.Disconnected) is { } reply)
        {
            client.Send(reply);
        }
    }

    private void Reject(int error, State next)
    {
        Restart(next);
        device.Report(error);
    }

    private void Restart(State next)
    {
        _message.Clear();
        _state = next;
        _openQuote = null;
        _payloadBytes = 0;
    }
}
