namespace Hil.Core.Channels;

/// <summary>
/// Caches a channel's waves for the last moment asked for. A channel that stands still is summed into one field, once.
/// </summary>
internal sealed class ChannelCache(IApChannel channel)
{
    private readonly bool _isStill = channel.IsStill;
    private IIncidentWaves? _waves;
    private double _seconds;

    public IIncidentWaves At(double seconds)
    {
        if (_isStill)
        {
            return _waves ??= channel.At(0).ToField();
        }

        if (_waves is null || seconds != _seconds)
        {
            _waves = channel.At(seconds);
            _seconds = seconds;
        }

        return _waves;
    }
}
