namespace Hil.SimulatedDevices.Scpi;

/// <summary>The error queue and the status registers of IEEE 488.2.</summary>
internal sealed class ScpiStatus
{
    // The bits of the status byte.
    public const int ErrorAvailable = 4;
    public const int MessageAvailable = 16;
    public const int EventSummary = 32;
    public const int ServiceRequest = 64;

    private const int QueueLength = 8;

    private readonly List<int> _errors = [];

    /// <summary>The standard event status register.</summary>
    public int Events { get; set; } = StandardEvents.PowerOn;

    /// <summary>The event register of a network analyser's hardware conditions.</summary>
    public int HardwareEvents { get; set; }

    /// <summary>What <c>*ESE</c> sets.</summary>
    public int EventMask { get; set; }

    /// <summary>What <c>*SRE</c> sets.</summary>
    public int RequestMask { get; set; }

    /// <summary><c>*OPC</c> has been given and is still to take effect.</summary>
    public bool AwaitsCompletion { get; set; }

    public int ErrorCount => _errors.Count;

    public int StatusByte
    {
        get
        {
            var errorBit = _errors.Count > 0 ? ErrorAvailable : 0;
            var eventBit = (Events & EventMask) != 0 ? EventSummary : 0;
            var bits = errorBit | eventBit;
            return (bits & RequestMask) != 0 ? bits | ServiceRequest : bits;
        }
    }

    /// <summary>Queues an error. In a full queue, the last entry becomes an overflow.</summary>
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

    /// <summary>Removes and returns the oldest error; 0 if there is none.</summary>
    public int NextError()
    {
        var code = _errors.FirstOrDefault();
        _errors.Remove(code);
        return code;
    }

    /// <summary>Reads and clears the event register.</summary>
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
        Events = StandardEvents.PowerOn;
        EventMask = 0;
        RequestMask = 0;
    }
}
