namespace Hil.SimulatedDevices.Scpi;

/// <summary>
/// A twin that speaks SCPI: short and long forms, compound messages, the common commands and an error queue.
/// </summary>
public abstract partial class ScpiDevice : SimulatedDevice
{
    // Waits on the lock end after so many milliseconds even if nothing wakes them.
    private const int ParserPollMilliseconds = 10;
    private const int IdlePollMilliseconds = 50;

    private int _waitingClients;
    private long _busySince;
    private TimeSpan _busyFor;

    private protected ScpiDevice()
    {
        Query("*IDN?", () => Identity);
        Command("*RST", Preset);
        Command("*CLS", Status.Clear);
        Command("*OPC", () => Status.AwaitsCompletion = true);
        Handle("*WAI", call => WaitUntilIdle(call.Expect(0)));
        Handle("*OPC?", call => WaitUntilIdle(call.Expect(0)).Reply(FormatInteger(1)));
        Query("*TST?", () => FormatInteger(0));
        Query("*ESR?", () => FormatInteger(Status.TakeEvents()));
        Query("*STB?", () => FormatInteger(Status.StatusByte));
        Handle("*ESE", call => Status.EventMask = ReadMask(call));
        Query("*ESE?", () => FormatInteger(Status.EventMask));
        Handle("*SRE", call => Status.RequestMask = ReadMask(call) & ~ScpiStatus.ServiceRequest);
        Query("*SRE?", () => FormatInteger(Status.RequestMask));
        Command("*TRG", () => throw new ScpiException(ScpiError.TriggerIgnored));
        Query("SYSTem:ERRor[:NEXT]?", () => FormatError(Status.NextError()));
        Query("SYSTem:ERRor:COUNt?", () => FormatInteger(Status.ErrorCount));
    }

    /// <summary>What follows a reply that ends in a block. Instruments differ.</summary>
    internal string AfterBlock { get; set; } = "\n";

    internal ScpiStatus Status { get; } = new();

    /// <summary>One parser serves all clients, so none is heard while another waits in <c>*OPC?</c>.</summary>
    internal bool HasOneParser { get; set; }

    /// <summary>The most bytes that the blocks of one message may hold.</summary>
    internal virtual int LargestBlock => 1 << 16;

    /// <summary>A longer pause inside a block ends it with an error.</summary>
    internal virtual TimeSpan LongestGapInBlock => TimeSpan.MaxValue;

    /// <summary>The reply to <c>*IDN?</c>.</summary>
    private protected abstract string Identity { get; }

    /// <summary>A number may have a unit, or be MIN or MAX.</summary>
    private protected virtual bool TakesUnits => true;

    /// <summary>Spaces separate parameters, and each reply has a line of its own.</summary>
    private protected virtual bool SeparatesWithWhitespace => false;

    /// <summary>An operation is pending, for which <c>*OPC?</c> and <c>*WAI</c> wait.</summary>
    private protected virtual bool IsBusy => TimeLeft > TimeSpan.Zero;

    private TimeSpan TimeLeft => _busyFor - Clock.GetElapsedTime(_busySince);

    /// <summary>A command was understood, or a block is arriving.</summary>
    internal virtual void OnActivity() { }

    /// <summary>Queues an error that arose outside a command.</summary>
    internal void Report(int error)
    {
        lock (Gate)
        {
            Status.Report(error);
        }
    }

    /// <summary>Executes one message. Returns the reply with its terminator, if there is one.</summary>
    internal byte[]? Execute(byte[] message, CancellationToken disconnected)
    {
        var call = new ScpiCall(message, TakesUnits, disconnected) { Separator = SeparatesWithWhitespace ? '\n' : ';' };
        var parser = new MessageParser(message, SeparatesWithWhitespace);
        lock (Gate)
        {
            while (HasOneParser && _waitingClients > 0)
            {
                Monitor.Wait(Gate, ParserPollMilliseconds);
            }

            do
            {
                NoteCompletion();
            } while (ExecuteNext(parser, call));
        }

        call.Append(call.EndsWithBlock ? AfterBlock : "\n");
        return call.HasReply ? call.Replied.ToArray() : null;
    }

    private protected override Intake Open(Client client) => new MessageFramer(this, client).Receive;

    private protected override void PowerOn()
    {
        Preset();
        Status.PowerOn();
    }

    /// <summary>What <c>*RST</c> does.</summary>
    private protected virtual void Preset()
    {
        _settings.ForEach(setting => setting.Preset());
        _busyFor = TimeSpan.Zero;
        Status.AwaitsCompletion = false;
    }

    /// <summary>Runs after each command that was carried out.</summary>
    private protected virtual void AfterCommand() { }

    /// <summary>Whether to pass over the present command because of an earlier error in its message.</summary>
    private protected virtual bool ShouldSkip(ScpiCall call, Action<ScpiCall> handler) => false;

    /// <summary>Runs after each command, for a device that answers them all.</summary>
    private protected virtual void Acknowledge(ScpiCall call, bool isRefused) { }

    /// <summary>Keeps the device busy for so long, if it models time. Zero ends that.</summary>
    private protected void SetBusyFor(double seconds)
    {
        _busySince = Clock.GetTimestamp();
        _busyFor = TimeSpan.FromSeconds(ModelsTime ? seconds : 0);
    }

    /// <summary>Waits, with the lock released, until nothing is pending or the client has disconnected.</summary>
    private protected ScpiCall WaitUntilIdle(ScpiCall call)
    {
        _waitingClients++;
        try
        {
            // The time is read first, or a sweep that ends between the two looks would pass for a wait for a trigger.
            for (var left = TimeLeft.TotalMilliseconds; IsBusy; left = TimeLeft.TotalMilliseconds)
            {
                call.Disconnected.ThrowIfCancellationRequested();
                // With no time left it is a trigger that is awaited, and that wakes the wait.
                var endsSoon = left is > 0 and < IdlePollMilliseconds;
                Monitor.Wait(Gate, endsSoon ? (int)left : IdlePollMilliseconds);
            }
        }
        finally
        {
            _waitingClients--;
        }

        return call;
    }

    private static int ReadMask(ScpiCall call) => (int)call.Expect(1).Integer(0, 0, byte.MaxValue);

    private string FormatError(int code) => $"{FormatInteger(code)},\"{ScpiError.Text(code)}\"";

    private void NoteCompletion()
    {
        if (Status.AwaitsCompletion && !IsBusy)
        {
            Status.AwaitsCompletion = false;
            Status.Events |= StandardEvents.OperationComplete;
        }
    }

    /// <summary>Executes one command. False when the rest of the message is not to be read.</summary>
    private bool ExecuteNext(MessageParser parser, ScpiCall call)
    {
        try
        {
            if (!parser.Read(call))
            {
                return false;
            }

            var handler = _commands.Find(call.Header);
            OnActivity();
            if (!ShouldSkip(call, handler))
            {
                handler(call);
                AfterCommand();
            }

            Acknowledge(call, isRefused: false);
            return true;
        }
        catch (ScpiException e)
        {
            Status.Report(e.Code);
            if (call.FirstError == ScpiError.None)
            {
                call.FirstError = e.Code;
            }

            Acknowledge(call, isRefused: true);
            return !ScpiError.IsCommandError(e.Code);
        }
    }
}
