using Hil.SimulatedDevices.Scpi;
using static System.FormattableString;

namespace Hil.SimulatedDevices.Receivers;

// Channels, their settings and their traces. In a channel's command, the first % is the number of the channel.
internal abstract partial class NetworkAnalyserTwin
{
    private readonly SortedDictionary<int, AnalyserChannel> _channels = [];
    private readonly List<(string Pattern, Func<AnalyserChannel, string> Show)> _channelSettings = [];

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
        ActiveChannel = ActiveChannel == number ? _channels.Keys.FirstOrDefault() : ActiveChannel;
    }

    protected AnalyserTrace AddTrace(AnalyserChannel channel, string name, string parameter)
    {
        var all = Channels.SelectMany(each => each.Traces).ToArray();
        if (all.Any(trace => trace.Name == name))
        {
            throw new ScpiException(ScpiError.SettingsConflict);
        }

        var number = Enumerable.Range(1, all.Length + 1).Except(all.Select(trace => trace.Number)).First();
        channel.Traces.Add(new AnalyserTrace(number, name, Parameter(parameter)));
        return channel.Traces[^1];
    }

    protected string Parameter(string text)
    {
        if (text.ToUpperInvariant() is not ['S', var to, var from] name || !IsPort(to - '0') || !IsPort(from - '0'))
        {
            throw new ScpiException(ScpiError.IllegalValue);
        }

        return name;
    }

    protected bool IsPort(int port) => port >= 1 && port <= PortCount;

    protected static AnalyserTrace TraceNamed(AnalyserChannel channel, string name) =>
        channel.Traces.Find(trace => trace.Name == name) ?? throw new ScpiException(ScpiError.IllegalValue);

    protected static string TraceCatalogue(AnalyserChannel channel) =>
        string.Join(',', channel.Traces.Select(trace => $"{trace.Name},{trace.Parameter}"));

    private protected void HandleChannel(string pattern, Action<ScpiCall, AnalyserChannel> handler)
    {
        var keyword = pattern[..pattern.IndexOf('%', StringComparison.Ordinal)].Count(letter => letter == ':');
        Handle(pattern, call => handler(call, Channel(call.Suffix(keyword))));
    }

    private protected void QueryChannel(string pattern, Func<AnalyserChannel, string> answer) =>
        HandleChannel(pattern, (call, channel) => call.Expect(0).Reply(answer(channel)));

    private protected ChannelSetting<T> ChannelSetting<T>(
        string pattern,
        T initial,
        Func<ScpiCall, T> read,
        Func<T, string> show
    )
        where T : notnull
    {
        var setting = new ChannelSetting<T>(pattern, initial);
        HandleChannel(pattern, (call, channel) => setting[channel] = read(call));
        QueryChannel(pattern + "?", channel => show(setting[channel]));
        _channelSettings.Add((pattern, channel => show(setting[channel])));
        return setting;
    }

    private protected ChannelSetting<double> ChannelNumber(string pattern, double initial, double min, double max) =>
        ChannelSetting(pattern, initial, call => call.Expect(1).Number(0, min, max), FormatReal);

    private protected ChannelSetting<double> ChannelFrequency(string pattern) =>
        ChannelSetting(pattern, 1e9, call => call.Expect(1).Number(0, 9e3, HighestFrequency.Hertz), FormatReal);

    private protected ChannelSetting<int> ChannelInteger(string pattern, int initial, int min, int max) =>
        ChannelSetting(pattern, initial, call => (int)call.Expect(1).Integer(0, min, max), value => FormatInteger(value));

    private protected ChannelSetting<bool> ChannelFlag(string pattern, bool initial) =>
        ChannelSetting(pattern, initial, call => call.Expect(1).Flag(0), value => value ? "1" : "0");

    private protected ChannelSetting<string> ChannelChoice(string pattern, params string[] keywords) =>
        ChannelSetting(
            pattern,
            ScpiKeyword.ShortForm(keywords[0]),
            call => call.Expect(1).Choice(0, keywords),
            value => value
        );

    private protected override IEnumerable<(string Name, string Value)> ListSettings() =>
        [.. base.ListSettings(), ("active channel", FormatInteger(ActiveChannel)), .. Channels.SelectMany(ListSettings)];

    private protected override Action SaveSettings()
    {
        var recallTheRest = base.SaveSettings();
        var channels = Channels.Select(channel => channel.Clone()).ToList();
        var active = ActiveChannel;
        return () =>
        {
            Abort();
            recallTheRest();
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

    private IEnumerable<(string Name, string Value)> ListSettings(AnalyserChannel channel)
    {
        var prefix = Invariant($"channel {channel.Number}: ");
        return
        [
            (prefix + "traces", TraceCatalogue(channel)),
            (prefix + "selected", channel.Selected?.Name ?? ""),
            (prefix + "error terms", FormatInteger(channel.Calibrated?.Length ?? 0)),
            .. _channelSettings.Select(setting => (prefix + setting.Pattern, setting.Show(channel))),
        ];
    }
}
