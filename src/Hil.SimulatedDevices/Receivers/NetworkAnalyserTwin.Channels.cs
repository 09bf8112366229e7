using Hil.SimulatedDevices.Scpi;

namespace Hil.SimulatedDevices.Receivers;

// The analyser's channels and their traces.
internal abstract partial class NetworkAnalyserTwin
{
    private readonly SortedDictionary<int, AnalyserChannel> _channels = [];

    protected IEnumerable<AnalyserChannel> Channels => _channels.Values;

    /// <summary>The channel of the front panel; 0 if there is none.</summary>
    protected int ActiveChannel { get; set; }

    protected virtual int PortCount => 4;

    protected abstract string PresetTraceName { get; }

    protected AnalyserChannel Channel(int number) =>
        _channels.GetValueOrDefault(number) ?? throw new ScpiException(ScpiError.SuffixOutOfRange);

    protected bool HasChannel(int number) => _channels.ContainsKey(number);

    protected AnalyserChannel AddChannel(AnalyserChannel channel) => _channels[channel.Number] = channel;

    protected void DeleteChannel(int number)
    {
        if (Channel(number) == _sweeping)
        {
            Abort();
        }

        _channels.Remove(number);
        if (ActiveChannel == number)
        {
            ActiveChannel = _channels.Keys.FirstOrDefault();
        }
    }

    /// <summary>Adds a trace with the lowest number that is free in the whole analyser.</summary>
    protected AnalyserTrace AddTrace(AnalyserChannel channel, string name, string parameter)
    {
        var existing = Channels.SelectMany(each => each.Traces).ToArray();
        ScpiException.ThrowIf(existing.Any(trace => trace.Name == name), ScpiError.SettingsConflict);
        var taken = existing.Select(trace => trace.Number);
        var number = Enumerable.Range(1, existing.Length + 1).Except(taken).First();
        var added = new AnalyserTrace(number, name, ParseParameter(parameter));
        channel.Traces.Add(added);
        return added;
    }

    /// <summary>An S-parameter between two of its ports, such as S21, in capitals.</summary>
    protected string ParseParameter(string text)
    {
        var name = text.ToUpperInvariant();
        var isValid = name is ['S', var to, var from] && IsPort(to - '0') && IsPort(from - '0');
        ScpiException.ThrowIf(!isValid, ScpiError.IllegalValue);
        return name;
    }

    protected bool IsPort(int port) => port >= 1 && port <= PortCount;

    protected static AnalyserTrace TraceNamed(AnalyserChannel channel, string name) =>
        channel.Traces.Find(trace => trace.Name == name) ?? throw new ScpiException(ScpiError.IllegalValue);

    protected static string TraceCatalogue(AnalyserChannel channel) =>
        string.Join(',', channel.Traces.Select(trace => $"{trace.Name},{trace.Parameter}"));

    private protected override Action SaveSettings()
    {
        var restoreCommonSettings = base.SaveSettings();
        var channels = Channels.Select(channel => channel.Clone()).ToList();
        var active = ActiveChannel;
        return () =>
        {
            Abort();
            restoreCommonSettings();
            _channels.Clear();
            channels.ForEach(channel => AddChannel(channel.Clone()));
            ActiveChannel = active;
        };
    }

    /// <summary>Leaves the channels that the analyser has after a preset.</summary>
    protected virtual void PresetChannels()
    {
        _channels.Clear();
        var first = AddChannel(new AnalyserChannel(1));
        first.Selected = AddTrace(first, PresetTraceName, "S11");
        ActiveChannel = 1;
    }
}
