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

    private readonly Queue<RecordedStep> _steps;
    private readonly DeviceServer? _server;
    private string _place;
    private int _matched;
    private bool _hasHungUp;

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
                Monitor.Wait(Gate, grace / 10);
            }

            if (Mismatch is not null || !_steps.TryPeek(out var next))
            {
                return Mismatch;
            }

            var unsent = Show([.. next.Bytes[_matched..]]);
            var left = _steps.Count(step => step.Kind == StepKind.Request);
            return Invariant($"{next.Place}: the driver never sent {unsent}; messages left over: {left}.");
        }
    }

    public void Dispose() => _server?.Dispose();

    private protected override Intake Open(Client client)
    {
        lock (Gate)
        {
            Answer(client);
        }

        return (bytes, _) => Take(bytes, client);
    }

    private protected override void PowerOn() { }

    private static string Show(ReadOnlySpan<byte> bytes)
    {
        var text = TranscriptText.Escape(bytes[..Math.Min(bytes.Length, BytesShown)]);
        return bytes.Length > BytesShown ? $"\"{text}...\"" : $"\"{text}\"";
    }

    private void Take(ReadOnlySpan<byte> bytes, Client client)
    {
        lock (Gate)
        {
            while (!bytes.IsEmpty && !_hasHungUp)
            {
                if (!_steps.TryPeek(out var request))
                {
                    Fail($"{_place}: the link ends here, and the driver went on to send {Show(bytes)}.");
                    break;
                }

                var expected = CollectionsMarshal.AsSpan(request.Bytes);
                var same = bytes.CommonPrefixLength(expected[_matched..]);
                _matched += same;
                bytes = bytes[same..];
                if (_matched == expected.Length)
                {
                    _matched = 0;
                    _place = _steps.Dequeue().Place;
                    Answer(client);
                }
                else if (!bytes.IsEmpty)
                {
                    Fail(
                        Invariant($"{request.Place}: at byte {_matched + 1} of {Show(expected)} the driver sent ")
                            + $"{Show(bytes)}, where the transcript has {Show(expected[_matched..])}."
                    );
                }
            }

            Monitor.PulseAll(Gate);
        }
    }

    private void Answer(Client client)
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
