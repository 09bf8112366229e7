namespace Hil.SimulatedDevices.Scpi;

/// <summary>The error queue and the status registers of IEEE 488.2.</summary>
internal sealed class ScpiStatus
{
    private const int QueueLength = 8,
        PowerOnEvent = 128;

    private readonly List<int> _errors = [];

    public int Events { get; set; } = PowerOnEvent;

    /// <summary>The event register of a network analyser's hardware conditions.</summary>
    public int HardwareEvents { get; set; }

    public int EventMask { get; set; }

    public int RequestMask { get; set; }

    /// <summary><c>*OPC</c> has been given and is still to take effect.</summary>
    public bool AwaitsCompletion { get; set; }

    public int ErrorCount => _errors.Count;

    public int StatusByte =>
        (_errors.Count > 0 ? 4 : 0) + ((Events & EventMask) != 0 ? 32 : 0) is var bits && (bits & RequestMask) != 0
            ? bits + 64
            : bits;

    public void Report(int code)
    {
        Events |= ScpiError.EventBit(code);
        if (_errors.Count < QueueLength)
        {
            _errors.Add(code);
        }
        else
        {
            _errors[^1] = ScpiError.QueueOverflow;
        }
    }

    public int NextError()
    {
        var code = _errors.FirstOrDefault();
        _errors.Remove(code);
        return code;
    }

    public int TakeEvents()
    {
        var events = Events;
        Events = 0;
        return events;
    }

    public void Clear()
    {
        _errors.Clear();
        Events = 0;
        HardwareEvents = 0;
        AwaitsCompletion = false;
    }

    public void PowerOn()
    {
        Clear();
        Events = PowerOnEvent;
        EventMask = 0;
        RequestMask = 0;
    }
}
