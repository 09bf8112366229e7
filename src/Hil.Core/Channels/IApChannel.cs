namespace Hil.Core.Channels;

/// <summary>The channel from every stream to one AP, along the flight. Not thread-safe.</summary>
internal interface IApChannel
{
    /// <summary>Whether it is the same at all times.</summary>
    bool IsStill { get; }

    /// <summary>The waves at so many seconds into the flight.</summary>
    IIncidentWaves At(double seconds);

    /// <summary>The waves to design for. They differ from <see cref="At"/> where that is only a snapshot.</summary>
    IIncidentWaves Forecast(double seconds) => At(seconds);
}
