using Hil.SimulatedDevices.Scpi;
using static System.FormattableString;

namespace Hil.SimulatedDevices.Receivers;

// How a dialect declares a channel's commands and settings. The first % of a pattern is the number of the channel.
internal abstract partial class NetworkAnalyserTwin
{
    private readonly List<(string Pattern, Func<AnalyserChannel, string> Format)> _channelSettings = [];

    private protected void HandleChannel(string pattern, Action<ScpiCall, AnalyserChannel> handler)
    {
        var beforeNumber = pattern[..pattern.IndexOf('%', StringComparison.Ordinal)];
        var numberedKeyword = beforeNumber.Count(letter => letter == ':');
        Handle(pattern, call => handler(call, Channel(call.Suffix(numberedKeyword))));
    }

    private protected void QueryChannel(string pattern, Func<AnalyserChannel, string> answer) =>
        HandleChannel(pattern, (call, channel) => call.Expect(0).Reply(answer(channel)));

    private protected ChannelSetting<T> ChannelSetting<T>(
        string pattern,
        T initial,
        Func<ScpiCall, T> read,
        Func<T, string> format
    )
        where T : notnull
    {
        var setting = new ChannelSetting<T>(pattern, initial);
        HandleChannel(pattern, (call, channel) => setting[channel] = read(call));
        QueryChannel(pattern + "?", channel => format(setting[channel]));
        _channelSettings.Add((pattern, channel => format(setting[channel])));
        return setting;
    }

    private protected ChannelSetting<double> ChannelNumber(string pattern, double initial, double min, double max) =>
        ChannelSetting(pattern, initial, call => call.Expect(1).Number(0, min, max), FormatReal);

    private protected ChannelSetting<double> ChannelFrequency(string pattern) =>
        ChannelSetting(pattern, 1e9, ReadHertz, FormatReal);

    private protected ChannelSetting<int> ChannelInteger(string pattern, int initial, int min, int max)
    {
        int Read(ScpiCall call) => (int)call.Expect(1).Integer(0, min, max);
        return ChannelSetting(pattern, initial, Read, value => FormatInteger(value));
    }

    private protected ChannelSetting<bool> ChannelFlag(string pattern, bool initial) =>
        ChannelSetting(pattern, initial, call => call.Expect(1).Flag(0), FormatFlag);

    /// <summary>The first keyword is the preset one. The value is the short form.</summary>
    private protected ChannelSetting<string> ChannelChoice(string pattern, params string[] keywords)
    {
        var initial = ScpiKeyword.ShortForm(keywords[0]);
        return ChannelSetting(pattern, initial, call => call.Expect(1).Choice(0, keywords), value => value);
    }

    private protected override IEnumerable<(string Name, string Value)> ListSettings() =>
        [
            .. base.ListSettings(),
            ("active channel", FormatInteger(ActiveChannel)),
            .. Channels.SelectMany(ListChannelSettings),
        ];

    private IEnumerable<(string Name, string Value)> ListChannelSettings(AnalyserChannel channel)
    {
        var prefix = Invariant($"channel {channel.Number}: ");
        return
        [
            (prefix + "traces", TraceCatalogue(channel)),
            (prefix + "selected", channel.Selected?.Name ?? ""),
            (prefix + "error terms", FormatInteger(channel.CalibratedFrequencies?.Length ?? 0)),
            .. _channelSettings.Select(setting => (prefix + setting.Pattern, setting.Format(channel))),
        ];
    }
}
