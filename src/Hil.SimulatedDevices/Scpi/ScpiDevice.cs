using System.Globalization;
using static System.FormattableString;

namespace Hil.SimulatedDevices.Scpi;

/// <summary>
/// A twin that speaks SCPI: short and long forms, compound messages, the common commands and an error queue.
/// </summary>
public abstract class ScpiDevice : SimulatedDevice
{
    private readonly CommandTable _commands = new();
    private readonly List<KeptSetting> _settings = [];
    private int _waiters;
    private (long Since, TimeSpan For) _occupied;

    private protected ScpiDevice()
    {
        Query("*IDN?", () => Identity);
        Command("*RST", Preset);
        Command("*CLS", Status.Clear);
        Command("*OPC", () => Status.AwaitsCompletion = true);
        Handle("*WAI", call => WaitUntilIdle(call.Expect(0)));
        Handle("*OPC?", call => WaitUntilIdle(call.Expect(0)).Reply(Integer(1)));
        Query("*TST?", () => Integer(0));
        Query("*ESR?", () => Integer(Status.TakeEvents()));
        Query("*STB?", () => Integer(Status.StatusByte));
        Handle("*ESE", call => Status.EventMask = (int)call.Expect(1).Integer(0, 0, 255));
        Query("*ESE?", () => Integer(Status.EventMask));
        Handle("*SRE", call => Status.RequestMask = (int)call.Expect(1).Integer(0, 0, 255) & ~64);
        Query("*SRE?", () => Integer(Status.RequestMask));
        Command("*TRG", () => throw new ScpiException(ScpiError.TriggerIgnored));
        Query("SYSTem:ERRor[:NEXT]?", () => Entry(Status.NextError()));
        Query("SYSTem:ERRor:COUNt?", () => Integer(Status.ErrorCount));
    }

    /// <summary>What follows a reply that ends in a block. Instruments differ.</summary>
    internal string AfterBlock { get; set; } = "\n";

    internal ScpiStatus Status { get; } = new();

    /// <summary>One parser serves all clients, so none is heard while another waits in <c>*OPC?</c>.</summary>
    internal bool HasOneParser { get; set; }

    internal virtual int LargestBlock => 1 << 16;

    internal virtual TimeSpan LongestGapInBlock => TimeSpan.MaxValue;

    private protected abstract string Identity { get; }

    private protected virtual bool TakesUnits => true;

    /// <summary>Spaces separate parameters, and each reply has a line of its own.</summary>
    private protected virtual bool IsLoose => false;

    /// <summary>Keysight's way: <c>+1</c> and <c>+1.23000000000E+008</c>.</summary>
    private protected virtual bool SignsNumbers => false;

    private protected virtual bool IsBusy => TimeLeft > TimeSpan.Zero;

    private TimeSpan TimeLeft => _occupied.For - Clock.GetElapsedTime(_occupied.Since);

    /// <summary>A command was understood, or a block is arriving.</summary>
    internal virtual void Heard() { }

    internal void Report(int error)
    {
        lock (Gate)
        {
            Status.Report(error);
        }
    }

    /// <summary>Every setting as text, to compare before and after a client has been.</summary>
    internal SortedDictionary<string, string> Snapshot()
    {
        lock (Gate)
        {
            return new SortedDictionary<string, string>(ListSettings().ToDictionary(), StringComparer.Ordinal);
        }
    }

    /// <summary>The reply with its terminator, if there is one.</summary>
    internal byte[]? Execute(byte[] message, CancellationToken gone)
    {
        var call = new ScpiCall(message, TakesUnits, gone) { Separator = IsLoose ? '\n' : ';' };
        var parser = new MessageParser(message, IsLoose);
        lock (Gate)
        {
            while (HasOneParser && _waiters > 0)
            {
                Monitor.Wait(Gate, 10);
            }

            do
            {
                NoteCompletion();
            } while (ExecuteNext(parser, call));

            Finish(call);
        }

        call.Append(call.EndsWithBlock ? AfterBlock : "\n");
        return call.HasReply ? call.Replied.ToArray() : null;
    }

    private protected override Intake Open(Client client) => new MessageFramer(this, client).Take;

    private protected override void PowerOn()
    {
        Preset();
        Status.PowerOn();
    }

    private protected virtual void Preset()
    {
        _settings.ForEach(setting => setting.Preset());
        _occupied = default;
        Status.AwaitsCompletion = false;
    }

    private protected virtual IEnumerable<(string Name, string Value)> ListSettings() =>
        _settings.Select(setting => (setting.Pattern, setting.Show()));

    /// <summary>Gives the way back to the present settings.</summary>
    private protected virtual Action SaveSettings()
    {
        var recalls = _settings.ConvertAll(setting => setting.Save());
        return () => recalls.ForEach(recall => recall());
    }

    /// <summary>Runs after each command that was carried out.</summary>
    private protected virtual void Executed() { }

    /// <summary>Whether to pass over the present command because of an earlier error in its message.</summary>
    private protected virtual bool Skips(ScpiCall call, Action<ScpiCall> handler) => false;

    /// <summary>Runs after each command, for a device that answers them all.</summary>
    private protected virtual void Acknowledge(ScpiCall call, bool isRefused) { }

    /// <summary>Runs after the last command of each message.</summary>
    private protected virtual void Finish(ScpiCall call) { }

    private protected string Integer(long value) =>
        value.ToString(SignsNumbers ? "+0;-0;+0" : "0", CultureInfo.InvariantCulture);

    private protected string Real(double value) =>
        SignsNumbers ? (value < 0 ? "" : "+") + Invariant($"{value + 0.0:E11}") : Invariant($"{value}");

    private protected void Handle(string pattern, Action<ScpiCall> handler) => _commands.Add(pattern, handler);

    /// <summary>Takes away the commands whose patterns begin so, for a model that lacks them.</summary>
    private protected void Remove(string prefix) => _commands.Remove(prefix);

    private protected void Command(string pattern, Action action) => Handle(pattern, call =>
        {
            call.Expect(0);
            action();
        });

    private protected void Query(string pattern, Func<string> answer) =>
        Handle(pattern, call => call.Expect(0).Reply(answer()));

    private protected Setting<T> Setting<T>(string pattern, T initial, Func<ScpiCall, T> read, Func<T, string> show)
    {
        var setting = new Setting<T>(initial);
        Handle(pattern, call => setting.Value = read(call));
        Query(pattern + "?", () => show(setting));
        _settings.Add(new KeptSetting(pattern, () => show(setting), setting.Save(), setting.Save));
        return setting;
    }

    private protected Setting<double> Number(string pattern, double initial, double min, double max) =>
        Setting(pattern, initial, call => call.Expect(1).Number(0, min, max), Real);

    private protected Setting<int> Count(string pattern, int initial, int min, int max) =>
        Setting(pattern, initial, call => (int)call.Expect(1).Integer(0, min, max), value => Integer(value));

    private protected Setting<bool> Switch(string pattern, bool initial) =>
        Setting(pattern, initial, call => call.Expect(1).Flag(0), value => value ? "1" : "0");

    /// <summary>The first keyword is the preset one. The value is the short form.</summary>
    private protected Setting<string> Choice(string pattern, params string[] keywords) =>
        Setting(
            pattern,
            CommandTable.ShortForm(keywords[0]),
            call => call.Expect(1).Choice(0, keywords),
            value => value
        );

    /// <summary>Keeps the device busy for so long, if it models time. Zero ends that.</summary>
    private protected void Occupy(double seconds) =>
        _occupied = (Clock.GetTimestamp(), TimeSpan.FromSeconds(ModelsTime ? seconds : 0));

    private protected ScpiCall WaitUntilIdle(ScpiCall call)
    {
        _waiters++;
        try
        {
            // The time is read first, or a sweep that ends between the two looks would pass for a wait for a trigger.
            for (var left = TimeLeft.TotalMilliseconds; IsBusy; left = TimeLeft.TotalMilliseconds)
            {
                call.Gone.ThrowIfCancellationRequested();
                // With no time left it is a trigger that is awaited, and that wakes the wait.
                Monitor.Wait(Gate, left is > 0 and < 50 ? (int)left : 50);
            }
        }
        finally
        {
            _waiters--;
        }

        return call;
    }

    private string Entry(int code) => $"{Integer(code)},\"{ScpiError.Text(code)}\"";

    private void NoteCompletion()
    {
        if (Status.AwaitsCompletion && !IsBusy)
        {
            (Status.AwaitsCompletion, Status.Events) = (false, Status.Events | 1);
        }
    }

    private bool ExecuteNext(MessageParser parser, ScpiCall call)
    {
        try
        {
            if (!parser.Read(call))
            {
                return false;
            }

            var handler = _commands.Find(call.Header);
            Heard();
            if (!Skips(call, handler))
            {
                handler(call);
                Executed();
            }

            Acknowledge(call, isRefused: false);
            return true;
        }
        catch (ScpiException e)
        {
            Status.Report(e.Code);
            call.FirstError = call.FirstError == 0 ? e.Code : call.FirstError;
            Acknowledge(call, isRefused: true);
            return !ScpiError.IsCommandError(e.Code);
        }
    }

    private sealed record KeptSetting(string Pattern, Func<string> Show, Action Preset, Func<Action> Save);
}
