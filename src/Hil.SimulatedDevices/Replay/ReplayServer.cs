using System.Runtime.InteropServices;
using Hil.Core.Input;
using Hil.SimulatedDevices.Serving;
using static System.FormattableString;

namespace Hil.SimulatedDevices.Replay;

/// <summary>
/// Plays the device's side of one recorded link, on the transport that it had. It hangs up at the first byte that
/// differs from the recording.
/// </summary>
internal sealed class ReplayServer : SimulatedDevice, IDisposable
{
    private const int BytesShown = 60;
    private const int PollsInGrace = 10;

    private readonly Queue<RecordedStep> _steps;
    private readonly DeviceServer? _server;
    private bool _hasHungUp;

    // The file and line of the last step that was played.
    private string _place;

    // How much of the next request the driver has sent.
    private int _matchedBytes;

    public ReplayServer(RecordedLink link)
    {
        _steps = new(link.Steps.Where(step => step.Kind is StepKind.Request or StepKind.Reply or StepKind.Lost));
        _place = link.Place;
        _server = DeviceServer.Start(this, new ServerOptions { Transport = link.Transport });
    }

    public string Resource => _server!.Resource;

    /// <summary>Where and how the driver departed from the recording; null while it has not.</summary>
    public string? Mismatch { get; private set; }

    /// <summary>The mismatch, or what is left over; null if the link was played to its end.</summary>
    /// <param name="grace">How long the driver's last message may still be on its way.</param>
    public string? Verify(TimeSpan grace)
    {
        var start = Clock.GetTimestamp();
        lock (Gate)
        {
            while (Mismatch is null && _steps.Count > 0 && Clock.GetElapsedTime(start) < grace)
            {
                Monitor.Wait(Gate, grace / PollsInGrace);
            }

            if (Mismatch is not null || !_steps.TryPeek(out var next))
            {
                return Mismatch;
            }

            var unsent = Quote([.. next.Bytes[_matchedBytes..]]);
            var left = _steps.Count(step => step.Kind == StepKind.Request);
            return Invariant($"{next.Place}: the driver never sent {unsent}; messages left over: {left}.");
        }
    }

    public void Dispose() => _server?.Dispose();

    private protected override Intake Open(Client client)
    {
        lock (Gate)
        {
            PlayUntilNextRequest(client);
        }

        return (bytes, _) => Receive(bytes, client);
    }

    private protected override void PowerOn() { }

    private static string Quote(ReadOnlySpan<byte> bytes)
    {
        var text = TranscriptText.Escape(bytes[..Math.Min(bytes.Length, BytesShown)]);
        return bytes.Length > BytesShown ? $"\"{text}...\"" : $"\"{text}\"";
    }

    private void Receive(ReadOnlySpan<byte> bytes, Client client)
    {
        lock (Gate)
        {
            while (!bytes.IsEmpty && !_hasHungUp)
            {
                if (!_steps.TryPeek(out var request))
                {
                    Fail($"{_place}: the link ends here, and the driver went on to send {Quote(bytes)}.");
                    break;
                }

                var expected = CollectionsMarshal.AsSpan(request.Bytes);
                var same = bytes.CommonPrefixLength(expected[_matchedBytes..]);
                _matchedBytes += same;
                bytes = bytes[same..];
                if (_matchedBytes == expected.Length)
                {
                    _matchedBytes = 0;
                    _place = _steps.Dequeue().Place;
                    PlayUntilNextRequest(client);
                }
                else if (!bytes.IsEmpty)
                {
                    var where = Invariant($"{request.Place}: at byte {_matchedBytes + 1} of {Quote(expected)}");
                    var recorded = Quote(expected[_matchedBytes..]);
                    Fail($"{where} the driver sent {Quote(bytes)}, where the transcript has {recorded}.");
                }
            }

            Monitor.PulseAll(Gate);
        }
    }

    private void PlayUntilNextRequest(Client client)
    {
        while (_steps.TryPeek(out var step) && step.Kind != StepKind.Request)
        {
            _place = _steps.Dequeue().Place;
            if (step.Kind == StepKind.Lost)
            {
                HangUp();
            }
            else
            {
                client.Send([.. step.Bytes]);
            }
        }
    }

    private void Fail(string mismatch)
    {
        Mismatch = mismatch;
        HangUp();
    }

    private void HangUp()
    {
        _hasHungUp = true;
        _server?.Unplug();
    }
}
