using System.Numerics;
using System.Text;
using Hil.SimulatedDevices.Physics;

namespace Hil.SimulatedDevices.Tests;

/// <summary>A connection to a twin with no link between.</summary>
internal sealed class Conversation
{
    private readonly StringBuilder _replies = new();
    private readonly Intake _intake;

    public Conversation(SimulatedDevice device, CancellationToken gone = default) =>
        _intake = device.Connect(new Client(bytes => _replies.Append(Encoding.Latin1.GetString(bytes)), gone));

    /// <summary>Sends the text as it is, and gives what has come back since the last call.</summary>
    public string Send(string text)
    {
        _intake(Encoding.Latin1.GetBytes(text), end: false);
        var replies = _replies.ToString();
        _replies.Clear();
        return replies;
    }
}

/// <summary>Gives the same value for every point and sample.</summary>
internal sealed class SteadyPort : IRadioPort
{
    public Complex Value { get; set; } = new(0.5, -0.25);

    public Complex Transmission(double hertz, double sourceWatts, double sinceLatch) => Value;

    public void Receive(Span<Complex> samples, double centreHertz, double sampleRate, long firstSample, double sinceLatch) => samples.Fill(Value);
}
