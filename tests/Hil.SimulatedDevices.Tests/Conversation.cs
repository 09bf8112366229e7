using System.Text;

namespace Hil.SimulatedDevices.Tests;

/// <summary>A connection to a twin with no link between.</summary>
internal sealed class Conversation
{
    private readonly StringBuilder _replies = new();
    private readonly Intake _intake;

    public Conversation(SimulatedDevice device, CancellationToken disconnected = default)
    {
        var client = new Client(bytes => _replies.Append(Encoding.Latin1.GetString(bytes)), disconnected);
        _intake = device.Connect(client);
    }

    /// <summary>Sends the text as it is, and gives what has come back since the last call.</summary>
    public string Send(string text)
    {
        _intake(Encoding.Latin1.GetBytes(text), end: false);
        var replies = _replies.ToString();
        _replies.Clear();
        return replies;
    }
}
