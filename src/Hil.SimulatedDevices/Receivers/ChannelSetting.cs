namespace Hil.SimulatedDevices.Receivers;

/// <summary>A setting of which each channel has its own value.</summary>
internal sealed class ChannelSetting<T>(string pattern, T initial)
    where T : notnull
{
    public T this[AnalyserChannel channel]
    {
        get => channel.Values.TryGetValue(pattern, out var value) ? (T)value : initial;
        set => channel.Values[pattern] = value;
    }
}
